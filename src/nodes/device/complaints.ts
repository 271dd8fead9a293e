import { messageItem } from '../../checks/items.js';
import { fail, type Verdict, warn } from '../../checks/verdict.js';
import type { Complaint } from '../../readings/box.js';

export function judgeComplaints(complaints: readonly Complaint[]): Verdict[] {
  return complaints.map(({ text, action, minor }) =>
    (minor ? warn : fail)(text, { action, items: [messageItem(text)] }),
  );
}
