const yaml = `x-eve:
  defaults: { harness: script }
  agents: { version: 1 }
  requires: { secrets: [UNSET] }
services: { api: { image: nginx } }
environments: { test: { pipeline: check } }
pipelines: { check: { steps: [{ run: make }] } }
`;

export async function tourManifest({ visit, read }) {
  await visit('POST /projects/{project_id}/manifest', { yaml, validate_secrets: true });
  await read('/projects/{project_id}/manifest');
  await visit('POST /projects/{project_id}/manifest/validate', { strict: true });
}
