import { Body, Box, Plane, Sphere, Vec3, World } from "cannon-es";

const world = new World({ gravity: new Vec3(0, 0, -9.8) });
const ball = new Body({ mass: 1, shape: new Sphere(0.5), position: new Vec3(0.3, 0, 4) });
const crate = new Body({ mass: 2, shape: new Box(new Vec3(0.5, 0.5, 0.5)), position: new Vec3(0, 0, 1) });
for (const body of [new Body({ shape: new Plane() }), ball, crate]) world.addBody(body);
for (let step = 0; step < 180; step++) world.step(1 / 60);
console.log(String(ball.position), String(crate.quaternion));
