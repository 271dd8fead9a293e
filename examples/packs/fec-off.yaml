version: 1
checks:
  - name: fec_configured
    at: intf
    when: { os: sonic }
    description: Every link in our fabric runs RS FEC, and one end without it never comes up.
    run: [sonic-db-dump, -n, CONFIG_DB, -k, "PORT|*"]
    value: { json: "PORT|{port}.value.fec" }
    expect: { is: rs }
    summary: FEC is configured as {value}
    action: Run sudo config interface fec {port} rs, and mend the template that left it off.
    owner: provisioning
