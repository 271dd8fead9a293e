version: 1
name: leaf32
description: An example, 32 QSFP28 cages that can each break out into four ports
os: fboss
recognise: { product: LEAF32 }
asics: TH

cages:
  - { qsfp: 1-32, id: 0-31 }

profiles:
  23: { name: PROFILE_100G_4_NRZ_RS528_OPTICAL, speed_mbps: 100000, fec: rs528 }
  30: { name: PROFILE_25G_1_NRZ_NOFEC_OPTICAL, speed_mbps: 25000, fec: none }

patterns:
  first:
    - { profiles: 23, iphy: 0-3, module: 0-3 }
    - { profiles: 30, iphy: 0, module: 0 }
  second: [{ profiles: 30, iphy: 1, module: 1 }]
  third: [{ profiles: 30, iphy: 2, module: 2 }]
  fourth: [{ profiles: 30, iphy: 3, module: 3 }]

ports:
  - name: eth1/[1-32]/[1-4]
    asic_port: 1-128
    core: FC[0-31]
    qsfp: 1-32
    pattern: first second third fourth
    profile: 23 none none none
