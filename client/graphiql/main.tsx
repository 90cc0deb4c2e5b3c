import { GraphiQL } from 'graphiql';
import { createRoot } from 'react-dom/client';
import 'graphiql/style.css';
import './style.css';
import { Attachments } from './attachments';
import { examples } from './examples';
import { FilesPanel } from './FilesPanel';
import { createFetcher } from './fetcher';
import { createStorage } from './storage';

const root = document.getElementById('graphiql');
if (!root) throw new Error('The page has no #graphiql element.');

// The endpoint itself serves this page, under whatever path prefix it has.
const endpoint = `${location.origin}${location.pathname}`;
const attachments = new Attachments();

createRoot(root).render(
  <GraphiQL
    fetcher={createFetcher(endpoint, attachments)}
    storage={createStorage(localStorage, examples[0])}
    defaultTabs={[...examples]}
    defaultQuery={'# Ctrl-Space completes, Ctrl-Enter runs.\n'}
    defaultEditorToolsVisibility="variables"
  >
    <FilesPanel attachments={attachments} />
  </GraphiQL>,
);
