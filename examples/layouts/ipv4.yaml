# The IPv4 header without options: RFC 791, with DSCP and ECN from RFC 2474 and RFC 3168.
# As in the RFCs, bit 0 is the most significant, and each field follows the one before.
version: 1
name: ipv4
size: 20
bitNumbering: msb0
fields:
  version: { width: 4, default: 4 }
  header_length: { width: 4, scale: 4, unit: bytes, default: 20 }
  dscp: { width: 6 }
  ecn: { width: 2, enum: [Not-ECT, ECT1, ECT0, CE] }
  total_length: { width: 16, unit: bytes, default: 20 }
  identification: { width: 16 }
  flags:
    width: 3
    fields:
      dont_fragment: { bits: 1, type: bool }
      more_fragments: { bits: 2, type: bool }
  fragment_offset: { width: 13, scale: 8, unit: bytes }
  ttl: { width: 8, default: 64 }
  protocol: { width: 8, enum: { 1: ICMP, 2: IGMP, 6: TCP, 17: UDP, 47: GRE, 89: OSPF } }
  checksum: { width: 16 }
  source: { width: 8, count: 4 }
  destination: { width: 8, count: 4 }
