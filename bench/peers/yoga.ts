// Yoga with one of three multipart parsers, each set up as its documentation advises.
import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import upstreamScalar from 'graphql-upload/GraphQLUpload.mjs';
import upstreamParser from 'graphql-upload/processRequest.mjs';
import { processRequest as minimalParser, GraphQLUpload as minimalScalar } from 'graphql-upload-minimal';
import { createSchema, createYoga, type Plugin } from 'graphql-yoga';

interface Node {
  req: IncomingMessage;
  res: ServerResponse;
}

const [parserName = '', folder = '', port = ''] = process.argv.slice(2);
const library = {
  minimal: { scalar: minimalScalar, parse: minimalParser },
  upstream: { scalar: upstreamScalar, parse: upstreamParser },
}[parserName];

async function store(upload: File | Promise<{ createReadStream(): Readable }>): Promise<{ size: number }> {
  const path = join(folder, randomUUID());
  const file = await upload;
  if ('createReadStream' in file) {
    const target = createWriteStream(path);
    await pipeline(file.createReadStream(), target);
    return { size: target.bytesWritten };
  }
  await writeFile(path, Buffer.from(await file.arrayBuffer()));
  return { size: file.size };
}

const useLibrary: Plugin<object, Node> = {
  onRequestParse({ request, serverContext: { req, res }, setRequestParser }) {
    if (library && request.headers.get('content-type')?.startsWith('multipart/form-data')) {
      setRequestParser(() => library.parse(req, res));
    }
  },
};

const yoga = createYoga<Node>({
  schema: createSchema({
    typeDefs: `scalar Upload
      type User { id: ID! }
      type Document { size: Float! }
      type Payload { document: Document }
      type Query { viewer: User }
      type Mutation { uploadDocument(file: Upload!): Payload! }`,
    resolvers: {
      ...(library && { Upload: library.scalar }),
      Query: { viewer: () => ({ id: 'peer' }) },
      Mutation: { uploadDocument: async (_root, { file }) => ({ document: await store(file) }) },
    },
  }),
  multipart: !library,
  maxRequestBodySize: false,
  plugins: [useLibrary],
});

createServer(yoga).listen(Number(port), '127.0.0.1');
