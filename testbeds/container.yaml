# yaml-language-server: $schema=testbed.schema.json
# The reference router in a container. First: docker build --tag gnsi-conformance-router .
version: 1
duts:
  virtual:
    platform: reference
    container: { image: gnsi-conformance-router }
