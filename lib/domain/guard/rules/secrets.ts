import { readsOf } from '../effects/reads.ts';
import { isCredentialFile, isProcessEnvironment } from '../effects/secrets.ts';
import { transferOf } from '../effects/transfers.ts';
import { type Check, type Finding, when } from './check.ts';

export const checkSecrets: Check = (invocation, { places, printed, changes }) => {
  const { cwd, outputTo } = invocation;
  const files = [...readsOf(invocation), ...(transferOf(invocation)?.files ?? [])];
  const findings = files.flatMap((word): Finding[] => {
    const path = places.locate(cwd, word);
    if (path === null) return [];
    if (isProcessEnvironment(path)) return [{ rule: 'read-process-environment', path }];
    if (!isCredentialFile(path, places)) return [];
    return [{ rule: 'read-credentials', path, isForScripts: true }];
  });
  if (!printed.has('secret')) return findings;
  if (outputTo === 'agent') return [...findings, { rule: 'print-secret', isForScripts: true }];
  const isTeed = invocation.program === 'tee' && changes.some(({ word }) => word !== '/dev/null');
  return [...findings, ...when(outputTo === 'file' || isTeed, 'save-secret')];
};
