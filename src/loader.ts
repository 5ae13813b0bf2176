import { loader } from "./hosts/webpack/babel-loader";

export default loader as (this: unknown, source: string, map?: unknown) => void;
