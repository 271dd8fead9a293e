ams:
  vars:
    site: ams
    ansible_user: admin
  children:
    spines:
      hosts:
        spine1:
          ansible_host: 192.0.2.1
          ansible_port: 2222
    tors:
      hosts:
        rsw001:
          ansible_host: 192.0.2.11
          rack: A01
        rsw002:
          ansible_host: 192.0.2.12
          rack: A02
          diag_expect: up
    servers:
      hosts:
        web[01:02]:
          rack: A01
          ansible_user: deploy
