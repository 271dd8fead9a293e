# 10 data centres of 1,000 racks, each with a switch and 100 servers.
version: 1
settings:
  user: admin
data_centers:
  - name: '[1-10]'
    settings:
      jump: bastion.example.net
    racks:
      - name: '[1-1000]'
        tor: rsw{rack}.dc{data_center}.example.net
        servers: s[001-100].r{rack}.dc{data_center}.example.net
overrides:
  rsw7.dc2.example.net:
    address: 192.0.2.7
    cables:
      Ethernet0: s001.r7.dc2.example.net:eth0
