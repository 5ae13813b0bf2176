#!/usr/bin/env node
import { main } from "./hosts/cli";

void main();
