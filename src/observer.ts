// `shakedown verify` loads this into each process that it starts. It is no public entry.
import { observe } from "./hosts/cli/verify/observer";

observe();
