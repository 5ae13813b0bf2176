import es5Arrays from "./es5/arrays.js?raw";
import es5ErrorsDatesJson from "./es5/errors-dates-json.js?raw";
import es5Objects from "./es5/objects.js?raw";
import es5Patterns from "./es5/patterns.js?raw";
import es5Primitives from "./es5/primitives.js?raw";
import recentArrays from "./recent/arrays.js?raw";
import recentCollections from "./recent/collections.js?raw";
import recentObjects from "./recent/objects.js?raw";
import recentPackages from "./recent/packages.js?raw";
import recentPrimitives from "./recent/primitives.js?raw";
import recentPromises from "./recent/promises.js?raw";
import recentTypedArrays from "./recent/typed-arrays.js?raw";

// The built-ins, written in JavaScript that the analysis interprets like any other. Nothing here is ever run.
// The files are joined in this order into one scope, where each name without a `$` stands for the global of that name.

/** What every engine has. */
export const ES5 = [es5Objects, es5Arrays, es5Primitives, es5Patterns, es5ErrorsDatesJson];

/** What an older engine may lack, so that a test for it has no known answer. */
export const RECENT = [
  recentObjects,
  recentArrays,
  recentTypedArrays,
  recentPrimitives,
  recentCollections,
  recentPromises,
  recentPackages,
];
