# The build context holds this file and the three bundles that lib/stack/arm-bundle.ts writes.
# Another base must be of the Debian family, with Node 24 and npm on its PATH.
ARG BASE_IMAGE=public.ecr.aws/docker/library/node:24-bookworm-slim
FROM ${BASE_IMAGE}

RUN apt-get update \
  && apt-get install --yes --no-install-recommends bash ca-certificates curl git openssh-client \
  && rm -rf /var/lib/apt/lists/*

# Some programs fail under a user id that has no account. The range is that of user-ids.ts.
RUN seq 40000 59999 | sed 's|.*|cirrata-agent-&:x:&:&::/nonexistent:/bin/bash|' >> /etc/passwd
WORKDIR /opt/cirrata

# The CLIs are most of the image. They come before arm.mjs, so that a change to the arm keeps
# their layer. Every task pulls the whole image, so npm's download cache must not stay in it.
COPY install-tools.mjs ./
RUN node install-tools.mjs /opt/cirrata/tools claude codex \
  && rm -rf /root/.npm

COPY arm.mjs job-cli.mjs ./

# No USER: the supervisor needs root to give each agent a user id of its own.
ENTRYPOINT ["node", "arm.mjs"]
