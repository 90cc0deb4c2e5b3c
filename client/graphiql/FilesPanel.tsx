import { useEditorContext, useSchemaStore } from '@graphiql/react';
import { useEffect, useReducer } from 'react';
import { createPortal } from 'react-dom';
import { type Attachments, attach, detach } from './attachments';
import { describePath, parseObject } from './json';
import { SlotRow } from './SlotRow';
import { findOperation, findSlots } from './slots';

/** Shows under the variables whenever the open operation takes files, with a row for each place. */
export function FilesPanel({ attachments }: { attachments: Attachments }) {
  const { tabs, activeTabIndex, queryEditor, variableEditor } = useEditorContext({ nonNull: true });
  const { schema } = useSchemaStore();
  const tab = tabs[activeTabIndex];
  const tabId = tab?.id;

  useEffect(() => {
    attachments.current = schema && tabId ? { schema, tabId } : undefined;
  }, [attachments, schema, tabId]);

  // A tab's state trails its editors, and a file must never be written into stale text.
  const [, refresh] = useReducer((count: number) => count + 1, 0);
  useEffect(() => {
    const editors = [queryEditor, variableEditor];
    for (const editor of editors) editor?.on('changes', refresh);
    return () => {
      for (const editor of editors) editor?.off('changes', refresh);
    };
  }, [queryEditor, variableEditor]);

  if (!schema || !tab || !queryEditor || !variableEditor) return null;
  const operation = findOperation(queryEditor.getValue(), queryEditor.operationName);
  const variables = parseObject(variableEditor.getValue().trim() || '{}');
  const slots = operation ? findSlots(schema, operation, variables ?? {}) : [];
  // GraphiQL has no slot of its own on the side where the request is written.
  const editors = variableEditor.getWrapperElement().closest('.graphiql-editors');
  if (!editors || slots.length === 0) return null;

  const files = attachments.filesOf(tab.id);
  const write = (changed: unknown) => variableEditor.setValue(JSON.stringify(changed, null, 2));

  return createPortal(
    <section className="files" aria-label="Files">
      <h2>Files</h2>
      {variables ? (
        <ul>
          {slots.map((slot) => (
            <SlotRow
              key={`${tab.id} ${describePath(slot.path)}`}
              slot={slot}
              file={slot.kind === 'file' ? files.get(slot.label) : undefined}
              onChoose={(chosen) => write(attach({ variables, slots, files }, slot, chosen))}
              onRemove={(removed) => write(detach(variables, removed))}
            />
          ))}
        </ul>
      ) : (
        <p>Files can be attached once the variables are a valid JSON object.</p>
      )}
    </section>,
    editors,
  );
}
