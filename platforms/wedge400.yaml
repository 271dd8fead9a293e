# The wiring is taken from FBOSS (github.com/facebook/fboss, BSD licence, copyright Meta Platforms, Inc.).
# docs/platforms.md describes this format.
version: 1
name: wedge400
description: Wedge 400, 16 QSFP-DD and 32 QSFP56 cages
source: FBOSS, Wedge400PlatformMapping.cpp at 14ec47ec32
os: fboss
recognise:
  product: WEDGE400
  prefixes: [WEDGE400]
  except: [WEDGE400C]

asics: TH3

cages:
  - { qsfp: 1-48, id: 0-47, chip: "eth1/[1-48]" }

profiles:
  11: { name: PROFILE_10G_1_NRZ_NOFEC_COPPER, speed_mbps: 10000, fec: none }
  12: { name: PROFILE_10G_1_NRZ_NOFEC_OPTICAL, speed_mbps: 10000, fec: none }
  14: { name: PROFILE_25G_1_NRZ_NOFEC_COPPER, speed_mbps: 25000, fec: none }
  15: { name: PROFILE_25G_1_NRZ_CL74_COPPER, speed_mbps: 25000, fec: fc }
  16: { name: PROFILE_25G_1_NRZ_RS528_COPPER, speed_mbps: 25000, fec: rs528 }
  17: { name: PROFILE_40G_4_NRZ_NOFEC_COPPER, speed_mbps: 40000, fec: none }
  18: { name: PROFILE_40G_4_NRZ_NOFEC_OPTICAL, speed_mbps: 40000, fec: none }
  19: { name: PROFILE_50G_2_NRZ_NOFEC_COPPER, speed_mbps: 50000, fec: none }
  21: { name: PROFILE_50G_2_NRZ_RS528_COPPER, speed_mbps: 50000, fec: rs528 }
  22: { name: PROFILE_100G_4_NRZ_RS528_COPPER, speed_mbps: 100000, fec: rs528 }
  23: { name: PROFILE_100G_4_NRZ_RS528_OPTICAL, speed_mbps: 100000, fec: rs528 }
  24: { name: PROFILE_200G_4_PAM4_RS544X2N_COPPER, speed_mbps: 200000, fec: rs544 }
  25: { name: PROFILE_200G_4_PAM4_RS544X2N_OPTICAL, speed_mbps: 200000, fec: rs544 }
  26: { name: PROFILE_400G_8_PAM4_RS544X2N_OPTICAL, speed_mbps: 400000, fec: rs544 }
  35: { name: PROFILE_400G_8_PAM4_RS544X2N_COPPER, speed_mbps: 400000, fec: rs544 }
  43: { name: PROFILE_50G_1_PAM4_RS544_COPPER, speed_mbps: 50000, fec: rs544 }
  46: { name: PROFILE_100G_2_PAM4_RS544X2N_COPPER, speed_mbps: 100000, fec: rs544 }
  48: { name: PROFILE_50G_2_NRZ_RS528_OPTICAL, speed_mbps: 50000, fec: rs528 }
  62: { name: PROFILE_25G_1_NRZ_RS528_OPTICAL, speed_mbps: 25000, fec: rs528 }

patterns:
  p1:
    - { profiles: 18 23-25, iphy: 0-3, module: 0-3 }
    - { profiles: 26 35, iphy: 0-7, module: 0-7 }
  p2:
    - { profiles: 11-12 14-16 43 62, iphy: 0, module: 0 }
    - { profiles: 17 22-25, iphy: 0-3, module: 0-3 }
    - { profiles: 19 21 46 48, iphy: 0-1, module: 0-1 }
  p3:
    - { profiles: 11-12 14-16 43 62, iphy: 1, module: 1 }
  p4:
    - { profiles: 11-12 14-16 43 62, iphy: 2, module: 2 }
    - { profiles: 19 21 46 48, iphy: 2-3, module: 2-3 }
  p5:
    - { profiles: 11-12 14-16 43 62, iphy: 3, module: 3 }
  p6:
    - { profiles: 11-12 14-16 43 62, iphy: 4, module: 0 }
    - { profiles: 17 22-25, iphy: 4-7, module: 0-3 }
    - { profiles: 19 21 46 48, iphy: 4-5, module: 0-1 }
  p7:
    - { profiles: 11-12 14-16 43 62, iphy: 5, module: 1 }
  p8:
    - { profiles: 11-12 14-16 43 62, iphy: 6, module: 2 }
    - { profiles: 19 21 46 48, iphy: 6-7, module: 2-3 }
  p9:
    - { profiles: 11-12 14-16 43 62, iphy: 7, module: 3 }

ports:
  - name: eth1/[1-16]/1
    asic_port: 36-37 56-57 17-18 76-77 96-97 156-157 116-117 136-137
    core: BC[4,6,8,10,0,2,12,14,16,18,29,31,21,23,25,27]
    qsfp: 1-16
    pattern: p1
    profile: 26
  - name: eth1/[17-32]/[1-4]
    asic_port: 20-35 40-55 1-16 60-75
    core: BC[5,7,9,11,1,3,13,15]
    qsfp: 17-32
    pattern: p[2-9]
    profile: 25 none none none
  - name: eth1/[33-48]/[1-4]
    asic_port: 80-95 140-155 100-115 120-135
    core: BC[17,19,28,30,20,22,24,26]
    qsfp: 33-48
    pattern: p[2-9]
    profile: 25 none none none
