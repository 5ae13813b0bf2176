// `shakedown verify` runs its bundles in processes that start here. It is no public entry.
import { serve } from "./commands/verify/observer";

serve();
