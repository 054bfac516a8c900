# yaml-language-server: $schema=testbed.schema.json
# Needs only Docker or Podman, 2 cores and 4 GiB, since the image is public. Never tried with that image.
version: 1
duts:
  srl1:
    platform: nokia-srlinux
    container: { image: ghcr.io/nokia/srlinux }
  # A device that is running already:
  # srl2:
  #   platform: nokia-srlinux
  #   host: 192.0.2.14
  #   username: admin
  #   password: ${DUT_PASSWORD}
  #   grpc: { tls: { ca: ca.pem } }
  #   profile: { limits: { rpcsPerMinute: 65000 } } # As containerlab sets it. The factory's limit is 60.
