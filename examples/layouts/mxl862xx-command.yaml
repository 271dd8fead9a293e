# A command in the style of the MaxLinear MxL862xx firmware: little-endian, with no padding, so 7 bytes.
# The shape is the firmware's (u8, le16, le32). The names are ours: this is not one of its real commands.
version: 1
name: mxl862xx-command
byteOrder: little
fields:
  port: { bytes: 1 }
  index: { bytes: 2 }
  value: { bytes: 4 }
