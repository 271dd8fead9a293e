# The Rx queue context of Intel E800 NICs, with the positions and names of Linux's ice driver (ice_rlan_ctx).
# The hardware stores addresses and buffer sizes without their low bits; `shift` puts them back.
version: 1
name: ice-rx-queue
size: 32
quirks: [LITTLE_ENDIAN, LSW32_IS_FIRST]
fields:
  head: { offset: 0, width: 13 }
  cpuid: { offset: 13, width: 8 }
  base: { offset: 32, width: 57, shift: 7, description: address of the ring }
  qlen: { offset: 89, width: 13, unit: descriptors }
  dbuf: { offset: 102, width: 7, scale: 128, unit: bytes }
  hbuf: { offset: 109, width: 5, scale: 64, unit: bytes }
  dtype: { offset: 114, width: 2 }
  dsize: { offset: 116, width: 1, enum: [16-byte, 32-byte] }
  crcstrip: { offset: 117, type: bool }
  l2tsel: { offset: 119, width: 1 }
  hsplit_0: { offset: 120, width: 4 }
  hsplit_1: { offset: 124, width: 2 }
  showiv: { offset: 127, type: bool }
  rxmax: { offset: 174, width: 14, unit: bytes }
  tphrdesc_ena: { offset: 193, type: bool }
  tphwdesc_ena: { offset: 194, type: bool }
  tphdata_ena: { offset: 195, type: bool }
  tphhead_ena: { offset: 196, type: bool }
  lrxqthresh: { offset: 198, width: 3 }
  prefena: { offset: 201, type: bool, default: true }
