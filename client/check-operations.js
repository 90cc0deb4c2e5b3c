// Validates the page's operations against schema.graphql. Their types catch a changed field, but not a changed
// argument, and `gql.tada check`, which would, needs a compiler API that TypeScript 7 lacks.
import { readdirSync, readFileSync } from 'node:fs';
import { buildSchema, concatAST, parse, Source, validate } from 'graphql';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');

function documentsIn(path) {
  const calls = read(path).matchAll(/\bgraphql\(\s*(?:`([^`]*)`|'([^']*)')?/g);
  return [...calls].map(([, template, line]) => {
    if (!template && !line)
      throw new Error(`client/${path}: give graphql() a literal, so that it can be checked.`);
    return parse(new Source(template ?? line, `client/${path}`));
  });
}

const paths = readdirSync(new URL('.', import.meta.url), { recursive: true });
const documents = paths
  .filter((path) => /\.tsx?$/.test(path) && !path.startsWith('graphiql'))
  .flatMap(documentsIn);
const errors = validate(buildSchema(read('../schema.graphql')), concatAST(documents));

for (const error of errors) console.error(`${error}\n`);
if (errors.length > 0) process.exitCode = 1;
