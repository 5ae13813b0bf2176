// It has no types. Its argument is the part of Arborist's tree that it reads.
declare module "npm-packlist" {
  export default function packlist(tree: { path: string; package: object }): Promise<string[]>;
}
