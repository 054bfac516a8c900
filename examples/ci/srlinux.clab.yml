# One SR Linux node, for containerlab-srlinux.yaml. Never deployed.
# The image is public, and its default type needs no licence.
name: gnsi
topology:
  nodes:
    srl:
      kind: nokia_srlinux
      image: ghcr.io/nokia/srlinux:25.3.1
