# The wiring is taken from FBOSS (github.com/facebook/fboss, BSD licence, copyright Meta Platforms, Inc.).
# docs/platforms.md describes this format.
version: 1
name: yamp
description: YAMP (Arista 7368X4), 8 PIMs of 16 QSFP28 cages behind gearboxes
source: FBOSS, Yamp16QPimPlatformMapping.cpp at 14ec47ec32
os: fboss
recognise:
  product: YAMP
  prefixes: [YAMP, DCS-7368]
  except: [YAMP2]

asics: TH3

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
  - { pim: 1, xphy: 1-8, id: 108-109 118-119 128-129 138-139, chip: "XPHY[108-109,118-119,128-129,138-139]" }
  - { pim: 2, xphy: 1-8, id: 208-209 218-219 228-229 238-239, chip: "XPHY[208-209,218-219,228-229,238-239]" }
  - { pim: 3, xphy: 1-8, id: 308-309 318-319 328-329 338-339, chip: "XPHY[308-309,318-319,328-329,338-339]" }
  - { pim: 4, xphy: 1-8, id: 408-409 418-419 428-429 438-439, chip: "XPHY[408-409,418-419,428-429,438-439]" }
  - { pim: 5, xphy: 1-8, id: 508-509 518-519 528-529 538-539, chip: "XPHY[508-509,518-519,528-529,538-539]" }
  - { pim: 6, xphy: 1-8, id: 608-609 618-619 628-629 638-639, chip: "XPHY[608-609,618-619,628-629,638-639]" }
  - { pim: 7, xphy: 1-8, id: 708-709 718-719 728-729 738-739, chip: "XPHY[708-709,718-719,728-729,738-739]" }
  - { pim: 8, xphy: 1-8, id: 808-809 818-819 828-829 838-839, chip: "XPHY[808-809,818-819,828-829,838-839]" }

profiles:
  4: { name: PROFILE_40G_4_NRZ_NOFEC, speed_mbps: 40000, fec: none }
  8: { name: PROFILE_100G_4_NRZ_RS528, speed_mbps: 100000, fec: rs528 }
  9: { name: PROFILE_200G_4_PAM4_RS544X2N, speed_mbps: 200000, fec: none }
  18: { name: PROFILE_40G_4_NRZ_NOFEC_OPTICAL, speed_mbps: 40000, fec: none }
  23: { name: PROFILE_100G_4_NRZ_RS528_OPTICAL, speed_mbps: 100000, fec: rs528 }
  25: { name: PROFILE_200G_4_PAM4_RS544X2N_OPTICAL, speed_mbps: 200000, fec: none }

patterns:
  p1:
    - { profiles: 4 8 18 23, iphy: 0-1, xphy_sys: 0-1, xphy_line: 8-11, module: 0-3 }
  p2:
    - { profiles: 4 8 18 23, iphy: 2-3, xphy_sys: 2-3, xphy_line: 12-15, module: 0-3 }
    - { profiles: 9 25, iphy: 0-3, xphy_sys: 0-3, xphy_line: 12-15, module: 0-3 }
  p3:
    - { profiles: 4 8 18 23, iphy: 4-5, xphy_sys: 0-1, xphy_line: 8-11, module: 0-3 }
  p4:
    - { profiles: 4 8 18 23, iphy: 6-7, xphy_sys: 2-3, xphy_line: 12-15, module: 0-3 }
    - { profiles: 9 25, iphy: 4-7, xphy_sys: 0-3, xphy_line: 12-15, module: 0-3 }
  p5:
    - { profiles: 4 8 18 23, iphy: 6-7, xphy_sys: 0-1, xphy_line: 8-11, module: 0-3 }
  p6:
    - { profiles: 4 8 18 23, iphy: 4-5, xphy_sys: 2-3, xphy_line: 12-15, module: 0-3 }
    - { profiles: 9 25, iphy: 4-7, xphy_sys: 0-3, xphy_line: 12-15, module: 0-3 }
  p7:
    - { profiles: 4 8 18 23, iphy: 2-3, xphy_sys: 0-1, xphy_line: 8-11, module: 0-3 }
  p8:
    - { profiles: 4 8 18 23, iphy: 0-1, xphy_sys: 2-3, xphy_line: 12-15, module: 0-3 }
    - { profiles: 9 25, iphy: 0-3, xphy_sys: 0-3, xphy_line: 12-15, module: 0-3 }

ports:
  - name: eth2/[1-16]/1
    pim: 1
    asic_port: 20-23 1-4 40-43 60-63
    core: BC[6,1,8,13]
    xphy: 1-8
    qsfp: 1-16
    pattern: p[1-4,1-8,5-8]
    profile: 23
  - name: eth3/[1-16]/1
    pim: 2
    asic_port: 44-47 5-8 24-27 64-67
    core: BC[10,3,5,12]
    xphy: 1-8
    qsfp: 1-16
    pattern: p[1-4,1-8,5-8]
    profile: 23
  - name: eth4/[1-16]/1
    pim: 3
    asic_port: 28-31 9-12 48-51 68-71
    core: BC[7,0,9,14]
    xphy: 1-8
    qsfp: 1-16
    pattern: p[1-4,1-8,5-8]
    profile: 23
  - name: eth5/[1-16]/1
    pim: 4
    asic_port: 52-55 32-35 13-16 72-75
    core: BC[11,4,2,15]
    xphy: 1-8
    qsfp: 1-16
    pattern: p[1-4,1-8,5-8]
    profile: 23
  - name: eth6/[1-16]/1
    pim: 5
    asic_port: 100-103 120-123 140-143 80-83
    core: BC[20,27,29,16]
    xphy: 1-8
    qsfp: 1-16
    pattern: p[1-4,1-8,5-8]
    profile: 23
  - name: eth7/[1-16]/1
    pim: 6
    asic_port: 124-127 144-147 104-107 84-87
    core: BC[24,31,22,17]
    xphy: 1-8
    qsfp: 1-16
    pattern: p[1-4,1-8,5-8]
    profile: 23
  - name: eth8/[1-16]/1
    pim: 7
    asic_port: 108-111 148-151 128-131 88-91
    core: BC[21,28,26,19]
    xphy: 1-8
    qsfp: 1-16
    pattern: p[1-4,1-8,5-8]
    profile: 23
  - name: eth9/[1-16]/1
    pim: 8
    asic_port: 132-135 152-155 112-115 92-95
    core: BC[25,30,23,18]
    xphy: 1-8
    qsfp: 1-16
    pattern: p[1-4,1-8,5-8]
    profile: 23
