import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { fileOf, sha256, uploadMany, uploadOne } from '../support/client.js';
import { useServer } from '../support/server.js';
import {
  boundary,
  bytesOf,
  chunk,
  complaints,
  field,
  filePart,
  lastChunk,
  leavingNothing,
  MiB,
  multipart,
  multipartType,
  post,
  put,
  RawConnection,
  singleUpload,
} from '../support/wire.js';

const server = useServer();
const bytes = randomBytes(MiB);
const [operations, map] = singleUpload();
const file = filePart('0', bytes, 'a.bin');
const stored = { name: 'a.bin', sha256: sha256(bytes) };
const withFile = (part: Uint8Array) => multipart([operations, map, part]);
const withMap = (given: unknown) => multipart([operations, field('map', given), file]);
const withOperations = (given: unknown) => multipart([field('operations', given), map, file]);
const headed = (head: string) => withFile(bytesOf(head, '\r\n\r\n', bytes));

afterAll(() => expect(complaints(server)).toEqual([]));

describe('a legal or common spelling gives the usual result', () => {
  const usual = withFile(file);
  const oddBoundary = "a'()+_,-./:=? b";
  const asBlob = (name: string, part: Buffer) =>
    filePart(name, part.subarray(part.indexOf('\r\n\r\n') + 4), 'blob');

  test.each([
    ['a media type in capitals', usual, `Multipart/Form-Data; BOUNDARY=${boundary}`],
    [
      'parameters around the boundary',
      usual,
      `multipart/form-data;charset=UTF-8;boundary=${boundary} ; x="a;b"`,
    ],
    [
      'a quoted boundary',
      multipart([operations, map, file], oddBoundary),
      `multipart/form-data; boundary="${oddBoundary}"`,
    ],
    ['a preamble and an epilogue', bytesOf('Ignore this.\r\n', usual, 'And this.\r\n')],
    ['no line break at the end', usual.subarray(0, -2)],
    [
      'padding after boundaries',
      Buffer.from(usual.toString('latin1').replaceAll(`${boundary}\r\n`, `${boundary} \t\r\n`), 'latin1'),
    ],
    [
      'part headers in any case, without spaces or quotes',
      headed('CONTENT-DISPOSITION:Form-Data;NAME=0;FileName=a.bin'),
    ],
    ['the filename before the name', headed('Content-Disposition: form-data; filename="a.bin"; name="0";')],
    ['a folded header', headed('Content-Disposition: form-data;\r\n name="0";\r\n\tfilename="a.bin"')],
    [
      'more part headers',
      headed(
        'Content-Length: 1048576\r\nContent-Transfer-Encoding: BINARY\r\nContent-Type:\r\nContent-Disposition: form-data; name="0"; filename="a.bin"',
      ),
    ],
    ['operations and map as Blobs', multipart([asBlob('operations', operations), asBlob('map', map), file])],
    ['a byte-order mark before the JSON', withMap('\ufeff{"0":["variables.file"]}')],
    ['{} in the place of the file', withOperations({ query: uploadOne, variables: { file: {} } })],
    ['the variable left out', withOperations({ query: uploadOne, variables: {} })],
    [
      'any name for the part',
      multipart([
        operations,
        field('map', { 'my "größe"\\': ['variables.file'] }),
        filePart('my %22größe%22\\\\', bytes, 'a.bin'),
      ]),
    ],
    [
      'other fields anywhere',
      multipart([field('_csrf', 'x'), operations, field('a', ''), map, field('b', 'x'), file]),
    ],
    [
      'a file that is not in the map',
      multipart([operations, map, filePart('x', bytes), file, filePart('y', bytes)]),
    ],
  ])('%s', async (_title, body, contentType = multipartType) => {
    const { json } = await post(server.admin, body, contentType);
    expect(json).toMatchObject({ data: { uploadDocument: { document: stored } } });
    expect(await server.stagedFiles()).toEqual([]);
  });

  test('a file part without a filename', async () => {
    const { data } = await post(
      server.admin,
      headed('Content-Disposition: form-data; name="0"\r\nContent-Type: text/plain'),
    );
    expect(data.uploadDocument.document).toMatchObject({ ...stored, name: 'unnamed' });
  });

  test('a chunked body with trailers, after 100 Continue', async () => {
    const connection = new RawConnection(server.admin).beginMultipart(undefined, { expect: '100-continue' });
    expect((await connection.response()).status).toBe(100);
    await connection.write(
      bytesOf(chunk(usual.subarray(0, 70)), chunk(usual.subarray(70)), '0\r\nX-Trailer: 1\r\n\r\n'),
    );
    expect((await connection.lastResponse()).json.data.uploadDocument.document).toMatchObject(stored);
  });

  test('a chunked PUT, as from a pipe', async () => {
    const connection = new RawConnection(server.admin).begin('PUT', '/upload/a.bin', {
      'Transfer-Encoding': 'Chunked',
    });
    await connection.write(bytesOf(chunk(bytes), lastChunk));
    expect(await connection.lastResponse()).toMatchObject({ status: 201, json: stored });
  });

  test('HTTP/1.0', async () => {
    const connection = new RawConnection(server.admin);
    const head = `POST /graphql HTTP/1.0\r\nAuthorization: bearer ${server.admin.token}\r\nContent-Type: ${multipartType}\r\nContent-Length: ${usual.length}\r\n\r\n`;
    await connection.write(bytesOf(head, usual));
    expect((await connection.lastResponse()).json.data.uploadDocument.document).toMatchObject(stored);
  });

  test('pipelined requests, which are answered in order', async () => {
    const connection = new RawConnection(server.admin);
    for (const name of ['a', 'b', 'c'])
      connection.begin('PUT', `/upload/${name}`, { 'content-length': 1 }).socket.write(name);
    for (const name of ['a', 'b', 'c'])
      expect((await connection.response()).json).toMatchObject({ name, sha256: sha256(name) });
    connection.socket.destroy();
  });
});

describe('a broken request gets a 400 that names the cause, and stores nothing', () => {
  const cutAt = (mark: string) => withFile(filePart('0', bytesOf(bytes, `\r\n--${boundary}${mark}`, bytes)));

  test.each([
    ['map before operations', multipart([map, operations, file]), /'map' should follow 'operations'/],
    ['a file before map', multipart([operations, file, map]), /"0" comes too early/],
    [
      'such a file with a line break in its name',
      multipart([operations, filePart('a%0Db', 'x'), map]),
      /too early/,
    ],
    ['no operations', multipart([field('other', 'x')]), /"operations" is missing/],
    ['no map', multipart([operations]), /"map" is missing/],
    ['a mapped part that never comes', multipart([operations, map]), /"0" is missing/],
    ['bad JSON in operations', withOperations('{"query":'), /Invalid JSON in the 'operations'/],
    ['bad JSON in map', withMap("{'0':[]}"), /Invalid JSON in the 'map'/],
    [
      'JSON in Latin-1',
      multipart([bytesOf(field('operations', '"'), Buffer.of(0xe9), '"'), map, file]),
      /not JSON in UTF-8/,
    ],
    ['operations that are no object', withOperations('7'), /Invalid type for the 'operations'/],
    ['a batch of nulls', multipart([field('operations', [null]), field('map', {})]), /list of objects/],
    ['an empty batch', multipart([field('operations', []), field('map', {})]), /list of objects/],
    ['a map that is a list', withMap([['variables.file']]), /Invalid type for the 'map'/],
    ['a path that is not in a list', withMap({ 0: 'variables.file' }), /entry key '0' array/],
    ['a path that is no text', withMap({ 0: [7] }), /array index '0'/],
    ['a part with an endless name', withMap({ ['n'.repeat(256)]: ['variables.file'] }), /cannot be named/],
    ['a part with a line break in its name', withMap({ 'a\rb': ['variables.file'] }), /cannot be named/],
    ['a part with no path', withMap({ 0: [] }), /no path for the part "0"/],
    ['a path into nothing', withMap({ 0: ['variables.a.b'] }), /"variables.a.b" does not lead/],
    ['a misspelt variable', withMap({ 0: ['variables.fiel'] }), /"variables.fiel" does not lead/],
    ['a path to the query', withMap({ 0: ['query'] }), /"query" does not lead/],
    ['a path to a prototype', withMap({ 0: ['variables.__proto__.file'] }), /does not lead/],
    [
      'a path far past the end of a list',
      multipart([
        field('operations', { query: uploadMany, variables: { files: [] } }),
        field('map', { 0: ['variables.files.999999999'] }),
        file,
      ]),
      /does not lead/,
    ],
    [
      'two parts for one path',
      withMap({ 0: ['variables.file'], 1: ['variables.file'] }),
      /"variables.file" twice/,
    ],
    ['a part that comes twice', multipart([operations, map, file, file]), /"0" comes twice/],
    ['a part without a name', headed('Content-Type: text/plain'), /needs the header Content-Disposition/],
    ['a malformed part header', headed('Content-Disposition'), /malformed header/],
    [
      'base64',
      headed('Content-Disposition: form-data; name="0"\r\nContent-Transfer-Encoding: base64'),
      /"base64"/,
    ],
    ['the boundary inside a file', cutAt('x'), /may occur inside a part/],
    ['the closing boundary inside a file', cutAt('--\r\n'), /may occur inside a part/],
    ['lines that end in LF', String(withFile(filePart('0', 'x'))).replaceAll('\r', ''), /LF alone/],
    ['no closing boundary', withFile(file).subarray(0, -4), /ends before its closing boundary/],
    ['no parts at all', multipart([]), /"operations" is missing/],
    ['an empty body', '', /no parts/],
    ['another boundary than the one announced', multipart([operations, map, file], 'other'), /no parts/],
    ['no boundary', withFile(file), /no boundary/, 'multipart/form-data'],
    [
      'a JSON body in Latin-1',
      Buffer.from('{"query":"{ documents(search: \\"é\\") { totalCount } }"}', 'latin1'),
      /not UTF-8/,
      'application/json',
    ],
  ])('%s', async (_title, body, cause, contentType = multipartType) => {
    const answer = await leavingNothing(server, () => post(server.admin, body, contentType));
    expect(answer).toMatchObject({
      status: 400,
      errors: [{ message: expect.stringMatching(cause), extensions: { code: 'BAD_REQUEST' } }],
    });
  });

  test.each([
    ['bad JSON in operations', withOperations('{"query":'), /Invalid JSON in the 'operations'/],
    ['operations after the map', multipart([map, operations, file]), /Misordered/],
    ['operations without its variable', withOperations({ query: '{ __typename }' }), /does not lead/],
  ])('%s, with a map that was accepted before', async (_title, body, cause) => {
    expect((await post(server.admin, withFile(file))).status).toBe(200);
    const { status, errors } = await leavingNothing(server, () => post(server.admin, body));
    expect([status, errors[0].message]).toEqual([400, expect.stringMatching(cause)]);
  });

  test.each(['__proto__', 'constructor'])(
    'a file in the place of %s, however often it is sent',
    async (key) => {
      const body = multipart([
        field('operations', { query: uploadMany, variables: { files: [{}] } }),
        field('map', { 0: [`variables.files.0.${key}`] }),
        file,
      ]);
      for (const _try of [1, 2]) {
        const { status, errors } = await leavingNothing(server, () => post(server.admin, body));
        expect([status, errors[0].message]).toEqual([400, expect.stringContaining('Invalid object path')]);
      }
    },
  );

  test('a batch with a missing part, whose whole operations do not run either', async () => {
    const operation = { query: uploadOne, variables: { file: null } };
    const body = multipart([
      field('operations', [operation, operation]),
      field('map', { 0: ['0.variables.file'], 1: ['1.variables.file'] }),
      file,
    ]);
    const { status, errors } = await leavingNothing(server, () => post(server.admin, body));
    expect([status, errors[0].message]).toEqual([400, expect.stringContaining('"1" is missing')]);
  });

  test.each([
    ['a.bin', { 'content-range': 'bytes 0-4/10' }, /Content-Range/],
    ['a.bin', { 'content-encoding': 'gzip' }, /Content-Encoding/],
    ['a.bin', { 'content-type': multipartType }, /not a form/],
    ['100%.txt', {}, /%25/],
  ])('PUT %s with %j', async (name, headers, cause) => {
    const { status, json } = await leavingNothing(server, () => put(server.admin, name, 'hello', headers));
    expect([status, json.errors[0].message]).toEqual([400, expect.stringMatching(cause)]);
  });

  test('PUT with a transfer coding that Node would leave in place', async () => {
    const connection = new RawConnection(server.admin).begin('PUT', '/upload/a', {
      'transfer-encoding': 'gzip, chunked',
    });
    await connection.write(bytesOf(chunk(gzipSync('hello')), lastChunk));
    const { status, json } = await connection.lastResponse();
    expect([status, json.errors[0].message]).toEqual([400, expect.stringContaining('Transfer-Encoding')]);
  });
});

describe('files that nothing takes', () => {
  test.each([
    ['is no variable of the operation', '{ viewer { id } }'],
    [
      'belongs to a skipped field',
      'mutation ($file: Upload!) { __typename uploadDocument(file: $file) @skip(if: true) { document { id } } }',
    ],
  ])('a mapped part that %s leaves nothing', async (_title, query) => {
    const answer = await leavingNothing(server, () =>
      post(server.admin, multipart([...singleUpload({}, query), file])),
    );
    expect([answer.status, answer.errors]).toEqual([200, undefined]);
  });

  test.each(['a.txt', { filename: 'a.txt', promise: {}, slot: { file: {} } }, 7])(
    '%j where an Upload belongs is a variable error',
    async (value) => {
      const { data, errors } = await server.admin.send(uploadOne, { file: value });
      expect(data).toBeUndefined();
      expect(errors).toMatchObject([
        { message: expect.stringMatching(/"\$file".*file part/), extensions: { code: 'BAD_REQUEST' } },
      ]);
    },
  );

  test('a file where text belongs is a variable error', async () => {
    const { errors } = await leavingNothing(server, () =>
      server.admin.send(uploadOne, { file: fileOf(bytes), name: fileOf(bytes) }),
    );
    expect(errors[0].message).toMatch(/"\$name".*the file part "1"/);
  });
});

describe('a refusal while 200 MiB are still coming', () => {
  const size = 200 * MiB;
  const start = (query: string) =>
    multipart([...singleUpload({}, query), filePart('0', '')]).subarray(0, -(boundary.length + 8));
  const invalid = 'mutation ($file: Upload!) { nothing(file: $file) }';

  test.each([
    ['an invalid operation', 'admin', invalid, 'BAD_REQUEST'],
    ['no login', 'anonymous', uploadOne, 'UNAUTHENTICATED'],
  ])('%s is answered before the file has come', async (_title, who, query, code) => {
    await leavingNothing(server, async () => {
      const connection = new RawConnection(server[who]).beginMultipart(size);
      await connection.write(bytesOf(start(query), bytes, bytes));
      const { json } = await connection.response();
      expect(json.errors[0].extensions.code).toBe(code);
      expect(await server.stagedFiles()).toEqual([]);
      connection.socket.destroy();
    });
  });

  test.each([
    ['multipart', 'keep-alive'],
    ['multipart', 'close'],
    ['PUT', 'close'],
  ])(
    'a client that sends all of its %s before it reads, with Connection: %s, is not reset',
    async (kind, mode) => {
      const connection = new RawConnection(server.anonymous);
      connection.socket.pause();
      if (kind === 'PUT')
        connection.begin('PUT', '/upload/a.bin', { 'content-length': size, connection: mode });
      else
        await connection
          .beginMultipart(start(uploadOne).length + size, { connection: mode })
          .write(start(uploadOne));
      for (let sent = 0; sent < size; sent += MiB) await connection.write(bytes);
      expect((await connection.response()).json.errors[0].extensions.code).toBe('UNAUTHENTICATED');
      if (mode === 'close') await connection.closed;
      else expect((await connection.begin('GET', '/healthz').lastResponse()).status).toBe(200);
    },
  );

  test('fetch reads it too', async () => {
    const large = new File(Array(200).fill(new Blob([bytes])), 'large.bin');
    const { errors } = await leavingNothing(server, () => server.anonymous.send(uploadOne, { file: large }));
    expect(errors[0].extensions.code).toBe('UNAUTHENTICATED');
  });
});
