# The reference platform. It is no real product: its wiring is Minipack's, taken from FBOSS
# (github.com/facebook/fboss, BSD licence, copyright Meta Platforms, Inc.), with a few ports exchanged.
# docs/platforms.md describes this format.
version: 1
name: modelA
description: The reference platform, 8 PIMs of 16 QSFP28 cages behind gearboxes
source: FBOSS, Minipack16QPimPlatformMapping.cpp (Millenio 5.2) at 1d149801e1
os: fboss
recognise:
  product: MODELA

asics: TH3
shell: broadcom
psus: PSU[1-4]
fans: FAN[1-8]

cages:
  - { pim: 1, qsfp: 1-16, id: 0-15, chip: "eth2/[1-16]" }
  - { pim: 2, qsfp: 1-16, id: 16-31, chip: "eth3/[1-16]" }
  - { pim: 3, qsfp: 1-16, id: 32-47, chip: "eth4/[1-16]" }
  - { pim: 4, qsfp: 1-16, id: 48-63, chip: "eth5/[1-16]" }
  - { pim: 5, qsfp: 1-16, id: 64-79, chip: "eth6/[1-16]" }
  - { pim: 6, qsfp: 1-16, id: 80-95, chip: "eth7/[1-16]" }
  - { pim: 7, qsfp: 1-16, id: 96-111, chip: "eth8/[1-16]" }
  - { pim: 8, qsfp: 1-16, id: 112-127, chip: "eth9/[1-16]" }

gearboxes:
  - { pim: 1, xphy: 1-4, id: 0 4 8 16, chip: "XPHY[0,4,8,16]" }
  - { pim: 2, xphy: 1-4, id: 32 36 40 48, chip: "XPHY[32,36,40,48]" }
  - { pim: 3, xphy: 1-4, id: 64 68 72 80, chip: "XPHY[64,68,72,80]" }
  - { pim: 4, xphy: 1-4, id: 96 100 104 112, chip: "XPHY[96,100,104,112]" }
  - { pim: 5, xphy: 1-4, id: 256 260 264 272, chip: "XPHY[256,260,264,272]" }
  - { pim: 6, xphy: 1-4, id: 288 292 296 304, chip: "XPHY[288,292,296,304]" }
  - { pim: 7, xphy: 1-4, id: 320 324 328 336, chip: "XPHY[320,324,328,336]" }
  - { pim: 8, xphy: 1-4, id: 352 356 360 368, chip: "XPHY[352,356,360,368]" }

profiles:
  4: { name: PROFILE_40G_4_NRZ_NOFEC, speed_mbps: 40000, fec: none }
  8: { name: PROFILE_100G_4_NRZ_RS528, speed_mbps: 100000, fec: rs528 }

patterns:
  p1:
    - { profiles: 4 8, iphy: 4-5, xphy_sys: 4-5, xphy_line: 8-11, module: 0-3, rx_swap: 9-11, tx_swap: 8-11 }
  p2:
    - { profiles: 4 8, iphy: 6-7, xphy_sys: 6-7, xphy_line: 12-15, module: 0-3, rx_swap: 12 14, tx_swap: none }
  p3:
    - { profiles: 4 8, iphy: 0-1, xphy_sys: 0-1, xphy_line: 0-3, module: 0-3, rx_swap: 0, tx_swap: 0 2-3 }
  p4:
    - { profiles: 4 8, iphy: 2-3, xphy_sys: 2-3, xphy_line: 4-7, module: 0-3, rx_swap: none, tx_swap: 4 }
  p5:
    - { profiles: 4 8, iphy: 4-5, xphy_sys: 4-5, xphy_line: 8-11, module: 0-3, rx_swap: 8-11, tx_swap: 8 10-11 }
  p6:
    - { profiles: 4 8, iphy: 6-7, xphy_sys: 6-7, xphy_line: 12-15, module: 0-3, rx_swap: 12-15, tx_swap: none }
  p7:
    - { profiles: 4 8, iphy: 0-1, xphy_sys: 0-1, xphy_line: 0-3, module: 0-3, rx_swap: 0, tx_swap: 0-3 }
  p8:
    - { profiles: 4 8, iphy: 0-1, xphy_sys: 0-1, xphy_line: 0-3, module: 0-3, rx_swap: 0 3, tx_swap: 0-3 }

ports:
  # On pim1, eth2/2/1 trades its lanes and gearbox with eth2/6/1, and its cage with eth2/10/1.
  - name: eth2/[1-16]/1
    pim: 1
    asic_port: 1-16
    sdk_name: ce[0-15]
    core: BC[0,4,0,0,4,0,4,4,8,8,8,8,12,12,12,12]
    xphy: 1 2 1 1 2 1 2 2 3 3 3 3 4 4 4 4
    qsfp: 1 10 3-9 2 11-16
    pattern: p[1,6,3-5,2,7,4-5,2,8,4-5,2,8,4]
    profile: 8
  - name: eth3/[1-16]/1
    pim: 2
    asic_port: 17-32
    sdk_name: ce[16-31]
    core: BC[1,5,9,13]
    xphy: 1-4
    qsfp: 1-16
    pattern: p[1-7,4-5,2,8,4-5,2,8,4]
    profile: 8
  - name: eth4/[1-16]/1
    pim: 3
    asic_port: 33-48
    sdk_name: ce[32-47]
    core: BC[2,6,10,14]
    xphy: 1-4
    qsfp: 1-16
    pattern: p[1-7,4-5,2,8,4-5,2,8,4]
    profile: 8
  - name: eth5/[1-16]/1
    pim: 4
    asic_port: 49-64
    sdk_name: ce[48-63]
    core: BC[3,7,11,15]
    xphy: 1-4
    qsfp: 1-16
    pattern: p[1-7,4-5,2,8,4-5,2,8,4]
    profile: 8
  - name: eth6/[1-16]/1
    pim: 5
    asic_port: 65-80
    sdk_name: ce[64-79]
    core: BC[16,20,24,28]
    xphy: 1-4
    qsfp: 1-16
    pattern: p[1-7,4-5,2,8,4-5,2,8,4]
    profile: 8
  - name: eth7/[1-16]/1
    pim: 6
    asic_port: 81-96
    sdk_name: ce[80-95]
    core: BC[17,21,25,29]
    xphy: 1-4
    qsfp: 1-16
    pattern: p[1-7,4-5,2,8,4-5,2,8,4]
    profile: 8
  - name: eth8/[1-16]/1
    pim: 7
    asic_port: 97-112
    sdk_name: ce[96-111]
    core: BC[18,22,26,30]
    xphy: 1-4
    qsfp: 1-16
    pattern: p[1-7,4-5,2,8,4-5,2,8,4]
    profile: 8
  - name: eth9/[1-16]/1
    pim: 8
    asic_port: 113-128
    sdk_name: ce[112-127]
    core: BC[19,23,27,31]
    xphy: 1-4
    qsfp: 1-16
    pattern: p[1-7,4-5,2,8,4-5,2,8,4]
    profile: 8

limits:
  xphy_sys.snr_min_db: 16
  xphy_sys.snr_warn_db: 19
  xphy_sys.peak_min: 2
  xphy_sys.peak_max: 28
  xphy_sys.vga_min: 4
  xphy_sys.vga_max: 48
  link.ber_fail: 2.4e-4
  link.ber_warn: 1.0e-5
  link.flaps_fail: 5

dependencies:
  xphy:
    - all lane[0-3] = OK

# The gearbox's real registers are not published. These maps are diag's own, and no real model may use them.
# With the data sheet, replace them here: docs/platforms.md lists the fields that diag reads.
registers:
  chip:
    registerBytes: 2
    fields:
      chip_id: { register: 0, bits: "15:0", default: 0xa1d0 }
      firmware_major: { register: 1, bits: "15:8" }
      firmware_minor: { register: 1, bits: "7:0" }
  lane:
    registerBytes: 2
    fields:
      signal_detect: { register: 0, bits: 0, type: bool }
      cdr_lock: { register: 0, bits: 1, type: bool }
      pll_lock: { register: 0, bits: 2, type: bool }
      changed: { register: 0, bits: 3, type: bool }
      link_up: { register: 0, bits: 4, type: bool }
      snr_db: { register: 1, bits: "11:0", fraction: 4, round: true, unit: dB }
      peak: { register: 2, bits: "12:8" }
      vga: { register: 2, bits: "5:0" }
      configured: { register: 3, bits: 15, type: bool }
      rx_swap: { register: 3, bits: 13, type: bool }
      tx_swap: { register: 3, bits: 12, type: bool }
      port_speed_gbps: { register: 3, bits: "10:0", unit: Gb/s }
