import type { Job } from '../base/job.js';
import type { Pages } from '../base/pages.js';
import type { Text } from '../text/text.js';
import type { Screening } from './screening.js';
import type { Session } from './session.js';

/** What the parts of the application are drawn from. */
export interface View {
  text: Text;
  session: Session;
  screening: Screening;
  pages: Pages;
  /** Opening, exporting and the like, whose progress and errors show above the step. */
  chore: Job;
}
