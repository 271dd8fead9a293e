# The wiring is taken from FBOSS (github.com/facebook/fboss, BSD licence, copyright Meta Platforms, Inc.).
# docs/platforms.md describes this format.
version: 1
name: wedge100
description: Wedge 100, 32 QSFP28 cages
source: FBOSS, Wedge100PlatformMapping.cpp at 14ec47ec32
os: fboss
recognise:
  product: WEDGE100
  prefixes: [WEDGE100]

asics: TH

cages:
  - { qsfp: 1-32, id: 0-31, chip: "eth1/[1-32]" }

profiles:
  11: { name: PROFILE_10G_1_NRZ_NOFEC_COPPER, speed_mbps: 10000, fec: none }
  12: { name: PROFILE_10G_1_NRZ_NOFEC_OPTICAL, speed_mbps: 10000, fec: none }
  13: { name: PROFILE_20G_2_NRZ_NOFEC_COPPER, speed_mbps: 20000, fec: none }
  14: { name: PROFILE_25G_1_NRZ_NOFEC_COPPER, speed_mbps: 25000, fec: none }
  15: { name: PROFILE_25G_1_NRZ_CL74_COPPER, speed_mbps: 25000, fec: fc }
  17: { name: PROFILE_40G_4_NRZ_NOFEC_COPPER, speed_mbps: 40000, fec: none }
  18: { name: PROFILE_40G_4_NRZ_NOFEC_OPTICAL, speed_mbps: 40000, fec: none }
  19: { name: PROFILE_50G_2_NRZ_NOFEC_COPPER, speed_mbps: 50000, fec: none }
  20: { name: PROFILE_50G_2_NRZ_CL74_COPPER, speed_mbps: 50000, fec: fc }
  27: { name: PROFILE_100G_4_NRZ_CL91_COPPER, speed_mbps: 100000, fec: rs528 }
  28: { name: PROFILE_100G_4_NRZ_CL91_OPTICAL, speed_mbps: 100000, fec: rs528 }
  29: { name: PROFILE_20G_2_NRZ_NOFEC_OPTICAL, speed_mbps: 20000, fec: none }
  30: { name: PROFILE_25G_1_NRZ_NOFEC_OPTICAL, speed_mbps: 25000, fec: none }
  31: { name: PROFILE_50G_2_NRZ_NOFEC_OPTICAL, speed_mbps: 50000, fec: none }
  33: { name: PROFILE_100G_4_NRZ_CL91_COPPER_RACK_YV3_T1, speed_mbps: 100000, fec: rs528 }
  34: { name: PROFILE_25G_1_NRZ_NOFEC_COPPER_RACK_YV3_T1, speed_mbps: 25000, fec: none }

patterns:
  p1:
    - { profiles: 11-12 14-15 30 34, iphy: 0, module: 0 }
    - { profiles: 13 19-20 29 31, iphy: 0-1, module: 0-1 }
    - { profiles: 17-18 27-28 33, iphy: 0-3, module: 0-3 }
  p2:
    - { profiles: 11-12 14-15 30 34, iphy: 1, module: 1 }
  p3:
    - { profiles: 11-12 14-15 30 34, iphy: 2, module: 2 }
    - { profiles: 13 19-20 29 31, iphy: 2-3, module: 2-3 }
  p4:
    - { profiles: 11-12 14-15 30 34, iphy: 3, module: 3 }
  p5:
    - { profiles: 11-12 14-15 30, iphy: 0, module: 0 }
    - { profiles: 13 19-20 29 31, iphy: 0-1, module: 0-1 }
    - { profiles: 17-18 27-28, iphy: 0-3, module: 0-3 }
  p6:
    - { profiles: 11-12 14-15 30, iphy: 1, module: 1 }
  p7:
    - { profiles: 11-12 14-15 30, iphy: 2, module: 2 }
    - { profiles: 13 19-20 29 31, iphy: 2-3, module: 2-3 }
  p8:
    - { profiles: 11-12 14-15 30, iphy: 3, module: 3 }

ports:
  - name: eth1/[1-16]/[1-4]
    asic_port: 118-133 1-32 34-49
    core: FC[29,28,31,30,1,0,3,2,5,4,7,6,9,8,11,10]
    qsfp: 1-16
    pattern: p[1-4]
    profile: 28 none none none
  - name: eth1/[17-32]/[1-4]
    asic_port: 50-65 68-99 102-117
    core: FC[13,12,15,14,17,16,19,18,21,20,23,22,25,24,27,26]
    qsfp: 17-32
    pattern: p[1-4,1-4,1-4,1-4,1-4,1-4,1-4,1-8,5-8,5-8,5-8,5-8,5-8,5-8,5-8]
    profile: 28 none none none
