import type { Text } from '../text/text.js';

export function issueTitle(text: Text, code: string): string {
  return text.lookUp(`issue.${code}`) ?? code.replaceAll('_', ' ');
}
