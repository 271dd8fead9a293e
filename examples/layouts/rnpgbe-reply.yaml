# A reply from the firmware of a Mucse NIC, after Linux's rnpgbe driver (mbx_fw_cmd_reply).
version: 1
name: rnpgbe-reply
size: 56
byteOrder: little
fields:
  flags:
    bytes: 2
    fields:
      done: { bits: 0, type: bool }
      error: { bits: 2, type: bool }
  opcode:
    bytes: 2
    enum: { 0x0601: get_hw_info, 0x0602: get_mac_address, 0x0603: reset_hw, 0x0803: power_up }
  error_code: { bytes: 2 }
  datalen: { bytes: 2, unit: bytes }
  cookie: { bytes: 8, description: copied from the request }
  body:
    bytes: 40
    tag: opcode
    cases:
      reset_hw: {}
      power_up: {}
      get_mac_address:
        fields:
          ports: { bytes: 4, type: bitset }
          mac: { bytes: 6, type: bytes, count: 4, byteStride: 8 }
      get_hw_info:
        fields:
          link_stat: { bytes: 1 }
          port_mask: { bytes: 1, type: bitset }
          speed: { bytes: 4 }
          phy_type: { bytes: 2 }
          nic_mode: { bytes: 2 }
          pfnum: { bytes: 2 }
          fw_version: { bytes: 4 }
          axi_mhz: { bytes: 4, unit: MHz }
          port_id: { bytes: 1, count: 4 }
          bd_uid: { bytes: 4 }
          phy_id: { bytes: 4 }
          wol_status: { bytes: 4 }
          ext_info: { bytes: 4 }
