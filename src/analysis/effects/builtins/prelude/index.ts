import es5Arrays from "./es5/arrays.js?tree";
import es5ErrorsDatesJson from "./es5/errors-dates-json.js?tree";
import es5Objects from "./es5/objects.js?tree";
import es5Patterns from "./es5/patterns.js?tree";
import es5Primitives from "./es5/primitives.js?tree";
import recentArrays from "./recent/arrays.js?tree";
import recentCollections from "./recent/collections.js?tree";
import recentObjects from "./recent/objects.js?tree";
import recentPackages from "./recent/packages.js?tree";
import recentPrimitives from "./recent/primitives.js?tree";
import recentPromises from "./recent/promises.js?tree";
import recentTypedArrays from "./recent/typed-arrays.js?tree";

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
