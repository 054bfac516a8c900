# yaml-language-server: $schema=testbed.schema.json
# Never tried on a device. "gnsi-conformance doctor" shows the lines that enable gNSI.
version: 1
duts:
  eos1:
    platform: arista-eos
    host: 192.0.2.11
    username: admin
    password: ${DUT_PASSWORD}
    grpc:
      tls: { verify: false } # With your own CA: { ca: ca.pem }. Under containerlab: false
    # What only you know. docs/platforms.md says what each opens.
    # profile:
    #   gnsiVersion: 1.9.1
    #   pathz: { fullAccess: [admin] } # Who keeps access under the pathz policy that has to stay
    #   certz: { sparePort: 10162 } # Has to be open in the control plane's filter
