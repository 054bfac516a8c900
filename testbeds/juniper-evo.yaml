# yaml-language-server: $schema=testbed.schema.json
# Never tried on a device. "gnsi-conformance doctor" shows the lines that enable gNSI.
version: 1
duts:
  ptx1:
    platform: juniper-evo
    host: 192.0.2.13
    username: admin
    password: ${DUT_PASSWORD}
    grpc:
      tls: { verify: false } # With your own CA: { ca: ca.pem }
    # Denied commands are skipped until you give what the CLI answers to one:
    # profile: { cli: { denial: REGULAR_EXPRESSION } }
