# The reference router. After "npm run setup": docker build --tag gnsi-conformance-router .
ARG BASE=node:22-slim
FROM ${BASE}
WORKDIR /app
COPY package.json ./
COPY node_modules node_modules
COPY dist dist
USER 1000:1000
EXPOSE 9339 2222 2323 8443
# The password is new at each start, and only in /tmp/testbed.yaml.
ENTRYPOINT ["node", "dist/harness/cli/main.js", "serve", "--testbed-out=/tmp/testbed.yaml", "--listen=0.0.0.0", \
  "--grpc-port=9339", "--ssh-port=2222", "--console-port=2323", "--https-port=8443"]
