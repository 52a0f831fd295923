/** A session keeps what git ignores too: installed packages and build output are its point. */
import { createReadStream, openAsBlob } from 'node:fs';
import type { ApiClient } from '../../../lib/client/api-client.ts';
import { messageOf } from '../../../lib/domain/errors.ts';
import { outputInto, outputOf, PLAIN_GIT } from '../git/run-git.ts';
import type { HeldLease } from '../supervisor/held-lease.ts';
import { download, upload } from './saved-work.ts';
import type { Workspace } from './workspace.ts';

/** Packed. One upload to S3 may have 5 GB, and every job of the session moves this twice. */
const LARGEST_ARCHIVE_BYTES = 1024 ** 3;

const PACK =
  'set -o pipefail; git ls-files -z --others --ignored --exclude-standard --directory | ' +
  'tar --null -czf - -T -';

/** They can be made again, so a failure is only told. */
export async function saveIgnoredFiles(
  api: ApiClient,
  workspace: Workspace,
  tell: (text: string) => void,
): Promise<void> {
  try {
    const packing = workspace.sandbox.spawn('/bin/bash', ['-c', PACK], PLAIN_GIT);
    await outputInto(workspace.transferFile, packing);
    await workspace.safe.sealFile(workspace.transferFile);
    const archive = await openAsBlob(workspace.transferFile);
    if (archive.size > LARGEST_ARCHIVE_BYTES) throw new Error('they pack to over 1 GB');
    await upload(api, 'ignored', archive);
  } catch (error) {
    tell(`The session's ignored files were not kept: ${messageOf(error)}.`);
  } finally {
    await workspace.removeTransfers();
  }
}

/** An agent made the archive, so it is unpacked with an agent's rights. */
export async function restoreIgnoredFiles(
  lease: HeldLease,
  url: string,
  workspace: Workspace,
): Promise<void> {
  await download(lease, url, workspace.transferFile);
  const tar = workspace.sandbox.spawn('tar', ['-xzf', '-']);
  await outputOf(tar, createReadStream(workspace.transferFile));
  await workspace.removeTransfers();
}
