import './scalars.js';
import './user.js';
import './user-mutations.js';
import './login.js';
import './api-token.js';
import './document.js';
import './document-list.js';
import './upload.js';
import './picture.js';
import './export.js';
import { builder } from './builder.js';
import { guarded } from './guard.js';
import { withNotedProblems } from './noted-problems.js';

export const schema = withNotedProblems(guarded(builder.toSchema()));
