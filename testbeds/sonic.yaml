# yaml-language-server: $schema=testbed.schema.json
# Never tried on a device. SONiC has no acctz, and only parts of the other services.
version: 1
duts:
  sonic1:
    platform: sonic
    host: 192.0.2.15
    username: admin
    password: ${DUT_PASSWORD}
    grpc:
      port: 8080
      tls: { verify: false } # With your own CA: { ca: ca.pem }
    # The profile cannot make accounts. This one has to exist.
    accounts:
      admin: { username: tester, password: '${TESTER_PASSWORD}' }
