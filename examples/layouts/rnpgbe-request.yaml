# A request to the firmware of a Mucse NIC, after Linux's rnpgbe driver (mbx_fw_cmd_req).
version: 1
name: rnpgbe-request
size: 56
byteOrder: little
fields:
  flags: { bytes: 2 }
  opcode:
    bytes: 2
    enum: { 0x0601: get_hw_info, 0x0602: get_mac_address, 0x0603: reset_hw, 0x0803: power_up }
  datalen: { bytes: 2, unit: bytes }
  ret_value: { bytes: 2 }
  cookie: { bytes: 8, description: comes back in the reply }
  reply_address: { bytes: 8 }
  body:
    bytes: 32
    tag: opcode
    cases:
      get_hw_info: {}
      reset_hw: {}
      get_mac_address:
        fields:
          port_mask: { bytes: 4, type: bitset }
          pfvf_num: { bytes: 4 }
      power_up:
        fields:
          version: { bytes: 4 }
          status: { bytes: 4 }
