# yaml-language-server: $schema=testbed.schema.json
# Never tried on a device. "gnsi-conformance doctor" shows what is missing.
version: 1
duts:
  xr1:
    platform: cisco-iosxr
    host: 192.0.2.12
    username: admin
    password: ${DUT_PASSWORD}
    grpc:
      tls: { verify: false } # With your own CA: { ca: ca.pem }. Under containerlab: false, with port: 9339
    # What only you know. docs/platforms.md says what each opens.
    # profile:
    #   gnsiVersion: 1.9.1
    #   pathz: { fullAccess: [admin] } # Who keeps access under the pathz policy that has to stay
