import { resolve } from 'node:path';
import { Layout } from '../backup/format.js';
import { Backup } from '../backup/read.js';
import { verifyStore } from '../backup/verify.js';
import { formatBytes } from '../common/bytes.js';
import type { Invocation } from './command.js';
import { withInstallation } from './offline.js';
import { counted, withProgress } from './progress.js';

export async function verify({ config, operands: [folder] }: Invocation): Promise<number> {
  const { files, bytes, faults, orphans } = await withProgress(async (report) => {
    if (folder === undefined)
      return withInstallation(config, ({ db, blobs }) => verifyStore(db, blobs.store, report));
    const backup = await Backup.open(new Layout(resolve(folder)));
    return { ...(await backup.check(report)), orphans: 0 };
  });
  const verdict = faults === 0 ? 'all whole' : `${faults.toLocaleString('en')} missing or damaged`;
  console.log(`Checked ${counted(files, 'file')} (${formatBytes(bytes)}): ${verdict}.`);
  if (orphans > 0) console.log(`A server's sweep will remove the ${counted(orphans, 'orphan')}.`);
  return faults === 0 ? 0 : 1;
}
