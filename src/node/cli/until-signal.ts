/** Runs a service until SIGINT or SIGTERM, and then closes it. A second signal ends the process at once. */
export async function untilSignal(service: { close(): Promise<void> }): Promise<void> {
  const signals = ['SIGINT', 'SIGTERM'] as const;
  // The reader of the log may go away, and the service must not go with it.
  process.stderr.on('error', () => undefined);
  await new Promise<void>((resolve) => {
    const stop = (): void => {
      for (const signal of signals) process.off(signal, stop);
      resolve();
    };
    for (const signal of signals) process.on(signal, stop);
  });
  await service.close();
  // Everything is stored by now; a mail server that does not answer should not keep the process.
  process.exit(0);
}
