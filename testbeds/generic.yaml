# yaml-language-server: $schema=testbed.schema.json
# A device that has no profile of its own. docs/testbeds.md explains every key.
version: 1
duts:
  edge1:
    platform: generic
    host: 192.0.2.10
    username: admin
    password: ${DUT_PASSWORD}
    grpc:
      port: 9339
      tls: true # The system's CAs. For your own CA: { ca: ca.pem }
    ssh:
      port: 22 # The host key has to be in ~/.ssh/known_hosts, or under hostKeys here.
    profile:
      cli:
        setUp: [terminal length 0]
        permitted: [show version]
