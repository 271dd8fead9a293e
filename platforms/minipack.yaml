# The wiring is taken from FBOSS (github.com/facebook/fboss, BSD licence, copyright Meta Platforms, Inc.).
# docs/platforms.md describes this format.
version: 1
name: minipack
description: Minipack, 8 PIMs of 16 QSFP28 cages behind gearboxes
source: FBOSS, Minipack16QPimPlatformMapping.cpp (Millenio 5.2) at 1d149801e1
os: fboss
recognise:
  product: MINIPACK
  prefixes: [MINIPACK, MINIPHOTON]
  except: [MINIPACK2, MINIPACK3]

asics: TH3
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
  - name: eth2/[1-16]/1
    pim: 1
    asic_port: 3-4 1-2 22-23 20-21 42-43 40-41 62-63 60-61
    core: BC[0,4,8,12]
    xphy: 1-4
    qsfp: 1-16
    pattern: p[1-7,4-5,2,8,4-5,2,8,4]
    profile: 8
  - name: eth3/[1-16]/1
    pim: 2
    asic_port: 7-8 5-6 26-27 24-25 46-47 44-45 66-67 64-65
    core: BC[1,5,9,13]
    xphy: 1-4
    qsfp: 1-16
    pattern: p[1-7,4-5,2,8,4-5,2,8,4]
    profile: 8
  - name: eth4/[1-16]/1
    pim: 3
    asic_port: 11-12 9-10 30-31 28-29 50-51 48-49 70-71 68-69
    core: BC[2,6,10,14]
    xphy: 1-4
    qsfp: 1-16
    pattern: p[1-7,4-5,2,8,4-5,2,8,4]
    profile: 8
  - name: eth5/[1-16]/1
    pim: 4
    asic_port: 15-16 13-14 34-35 32-33 54-55 52-53 74-75 72-73
    core: BC[3,7,11,15]
    xphy: 1-4
    qsfp: 1-16
    pattern: p[1-7,4-5,2,8,4-5,2,8,4]
    profile: 8
  - name: eth6/[1-16]/1
    pim: 5
    asic_port: 82-83 80-81 102-103 100-101 122-123 120-121 142-143 140-141
    core: BC[16,20,24,28]
    xphy: 1-4
    qsfp: 1-16
    pattern: p[1-7,4-5,2,8,4-5,2,8,4]
    profile: 8
  - name: eth7/[1-16]/1
    pim: 6
    asic_port: 86-87 84-85 106-107 104-105 126-127 124-125 146-147 144-145
    core: BC[17,21,25,29]
    xphy: 1-4
    qsfp: 1-16
    pattern: p[1-7,4-5,2,8,4-5,2,8,4]
    profile: 8
  - name: eth8/[1-16]/1
    pim: 7
    asic_port: 90-91 88-89 110-111 108-109 130-131 128-129 150-151 148-149
    core: BC[18,22,26,30]
    xphy: 1-4
    qsfp: 1-16
    pattern: p[1-7,4-5,2,8,4-5,2,8,4]
    profile: 8
  - name: eth9/[1-16]/1
    pim: 8
    asic_port: 94-95 92-93 114-115 112-113 134-135 132-133 154-155 152-153
    core: BC[19,23,27,31]
    xphy: 1-4
    qsfp: 1-16
    pattern: p[1-7,4-5,2,8,4-5,2,8,4]
    profile: 8
