# ledkey as a container image. From the top of the source:
#
#   docker build -t ledkey -f conf/container/Dockerfile .
ARG BASE=debian:trixie-slim

# The first stage builds the Debian package, so debian/ holds the only copy of the build steps.
FROM $BASE AS build
COPY . /build/ledkey
WORKDIR /build/ledkey
# A copy through a Windows share changes the files' modes, and debhelper runs what is executable.
RUN find . -type f -exec chmod 644 {} + \
 && grep -rlZ '^#!/' conf debian docs/man | xargs -0 chmod +x \
 && apt-get update \
 && apt-get build-dep -y --no-install-recommends --build-profiles nocheck . \
 && dpkg-buildpackage --no-sign --build=any --build-profiles=nocheck

FROM $BASE AS ledkey
COPY --from=build /build/ledkey_*.deb /tmp/
# The package needs systemd-sysusers, and apt would otherwise bring all of systemd for it.
RUN apt-get update \
 && apt-get install -y --no-install-recommends systemd-standalone-sysusers ca-certificates tzdata \
        /tmp/ledkey_*.deb \
 && rm -r /tmp/ledkey_*.deb /var/lib/apt/lists/* \
 && mkdir -p /data /run/ledkey
# On a host, systemd sets these two. They place the local socket and the state file.
ENV RUNTIME_DIRECTORY=/run/ledkey STATE_DIRECTORY=/data
VOLUME /data
HEALTHCHECK CMD ["ledkeyctl", "--socket", "/run/ledkey/socket", "list"]
CMD ["ledkeyd"]
