import { rasterProduct } from './raster-product.js';
import { statisticsProduct } from './statistics-product.js';
import type { Product, Workspace } from './workspace.js';
import { zarrProduct } from './zarr-product.js';

function open(workspace: Workspace): Promise<Product> {
  const { order } = workspace;
  if (order.type === 'statistics') return statisticsProduct({ ...workspace, order });
  return order.type === 'raster' ? rasterProduct({ ...workspace, order }) : zarrProduct({ ...workspace, order });
}

/** Each step opens the rasters anew, so that a file which could not be read is tried again. */
export async function withProduct<Result>(
  workspace: Workspace,
  work: (product: Product) => Promise<Result>,
): Promise<Result> {
  const product = await open(workspace);
  return work(product).finally(() => product.close());
}
