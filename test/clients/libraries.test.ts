import { randomBytes } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { download, fileOf, sha256 } from '../support/client.js';
import { useServer } from '../support/server.js';
import { createProject, recipes } from './recipes.js';

const server = useServer();
const report = randomBytes(2 ** 20);
let project: Awaited<ReturnType<typeof createProject>>;

beforeAll(async () => {
  const [plainFetch, fromPath] = recipes('fetch', server);
  const [apollo, declaration] = recipes('Apollo Client', server);
  project = await createProject({
    'fetch.ts': plainFetch,
    'from-path.ts': fromPath,
    'urql.ts': recipes('urql', server)[0],
    'apollo.ts': apollo,
    'upload-link.d.ts': declaration,
    'report.pdf': report,
  });
});

describe.each(['fetch', 'urql', 'apollo'])('the %s recipe', (name) => {
  async function upload(token: string, files: File[]) {
    const recipe = await project.load(`${name}.ts`);
    if (recipe.connect) return recipe.upload(recipe.connect(token), files);
    return Promise.all(files.map((file) => recipe.upload(token, file)));
  }

  test('stores each file under its name, byte for byte', async () => {
    const contents = [randomBytes(2 ** 20), randomBytes(2 ** 20)];
    const files = [fileOf(contents[0], '報告.bin'), fileOf(contents[1], 'a "größe".bin')];
    const documents = await upload(server.admin.token, files);

    expect(documents.map((document) => document.name)).toEqual(files.map((file) => file.name));
    for (const [index, { downloadUrl }] of documents.entries()) {
      expect(sha256((await download(downloadUrl)).bytes)).toBe(sha256(contents[index]));
    }
  });

  test('throws the reason why a file was refused', async () => {
    await expect(upload(server.admin.token, [fileOf('', 'blank.txt')])).rejects.toThrow(/blank\.txt.*empty/);
  });

  test('throws the reason why a token was refused', async () => {
    const { errors } = await server.anonymous.send(
      '{ viewer { id } }',
      {},
      { authorization: 'Bearer wrong' },
    );
    await expect(upload('wrong', [fileOf(report)])).rejects.toThrow(errors[0].message);
  });
});

test('a file opened from a path goes through every library', async () => {
  await project.write(
    'main.ts',
    `import * as apollo from './apollo.js';
     import * as plain from './fetch.js';
     import { file } from './from-path.js';
     import * as urql from './urql.js';
     const token = String(process.env.TOKEN);
     console.log(JSON.stringify([
       await plain.upload(token, file),
       await urql.upload(urql.connect(token), [file]),
       await apollo.upload(apollo.connect(token), [file]),
     ].flat()));`,
  );
  const { stdout, stderr } = await project.shell('node --import tsx main.ts', { TOKEN: server.admin.token });
  expect(stderr).toBe('');
  const copies = await Promise.all(JSON.parse(stdout).map(({ downloadUrl }) => download(downloadUrl)));
  expect(copies.map(({ bytes }) => sha256(bytes))).toEqual(Array(3).fill(sha256(report)));
});

test('the recipes pass a strict type check', async () => {
  const options = '--strict --module nodenext --skipLibCheck --types node';
  const result = await project.shell(
    `npx tsc --noEmit ${options} fetch.ts from-path.ts urql.ts apollo.ts upload-link.d.ts`,
  );
  expect(result).toMatchObject({ status: 0, stdout: '' });
});
