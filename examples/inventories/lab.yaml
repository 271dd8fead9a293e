# Simulated hosts, so that it runs anywhere. For real ones, give an IP address, or leave address out.
version: 1
settings:
  expect: up
hosts:
  - name: spine1
    address: sim:minipack
    groups: [spines]
data_centers:
  - name: lab
    racks:
      - name: 1
        tor:
          name: rsw001
          address: sim
          cables:
            eth2/1/1: peer1:eth0
        servers:
          name: web[01-02]
          address: sim:server
      - name: 2
        tor:
          name: rsw002
          address: sim
          settings:
            fault: qsfp.los@eth2/2/1
