import { loadFrame, type FrameSpec } from '../../geo/frame.js';
import { projectShapes } from '../../geo/project-shapes.js';
import { arraysOf, type Shapes } from '../../geo/shapes.js';
import { moving } from '../job.js';

export default async function project(input: {
  shapes: Shapes;
  frame: FrameSpec;
}): Promise<ReturnType<typeof projectShapes>> {
  const projected = projectShapes(input.shapes, await loadFrame(input.frame));
  return moving(projected, arraysOf(projected.shapes));
}
