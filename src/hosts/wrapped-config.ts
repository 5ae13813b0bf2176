/** Next.js and Metro take a configuration, a promise of one, or a function that gives either. */
export type Wrapped<Config> = Config | Promise<Config> | ((...args: unknown[]) => Config | Promise<Config>);

/** Changes the configuration inside, and keeps its form. */
export function mapConfig<Config extends object>(
  given: Wrapped<Config>,
  change: (config: Config) => Config,
): Wrapped<Config> {
  const resolved = (config: Config | Promise<Config>) =>
    config instanceof Promise ? config.then(change) : change(config);
  return typeof given === "function"
    ? (...args) => resolved((given as (...args: unknown[]) => Config)(...args))
    : resolved(given);
}
