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
    # The account needs sudo without a password: test accounts are made with useradd.
