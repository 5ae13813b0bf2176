// `shakedown verify` loads this into each process that it starts. It is no public entry.
import { observe } from "./commands/verify/observer";

observe();
