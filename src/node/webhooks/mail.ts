import { unlessAborted } from '../unless-aborted.js';

export interface Mail {
  /** The same on every try, so that a mail that arrives twice is known as one. */
  id: string;
  to: string;
  subject: string;
  text: string;
  attachments: { filename: string; content: Buffer }[];
}

export async function sendMail(server: { url: string; from: string }, mail: Mail, signal: AbortSignal): Promise<void> {
  const { createTransport } = await import('nodemailer');
  const { id, ...content } = mail;
  const transport = createTransport(server.url);
  try {
    await unlessAborted(transport.sendMail({ ...content, from: server.from, messageId: `<${id}@plotproof>` }), signal);
  } finally {
    transport.close();
  }
}
