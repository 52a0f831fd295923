import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { deletePrice, effectivePrice, setPrice } from '../../../../lib/domain/prices/operations.ts';
import { EffectivePrice, Price } from '../../../../lib/domain/prices/schema.ts';
import { readPrices } from '../../../../lib/domain/prices/store.ts';
import { body, json, NO_CONTENT, router } from '../../declare.ts';
import { requires, SIGNED_IN } from '../../guards.ts';

/** A model's name may have slashes, so it is no part of the path. */
const ModelQuery = z.strictObject({ model: Price.shape.model });

export const priceRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/api/prices',
      summary: 'List the prices that were set, or show the one in effect for a model',
      ...SIGNED_IN,
      request: { query: ModelQuery.partial() },
      responses: {
        200: json(
          z.union([z.object({ data: z.array(Price) }), EffectivePrice]),
          'All that were set, by name; with `model`, its price and where that comes from',
        ),
      },
    }),
    async (http) => {
      const { model } = http.req.valid('query');
      if (model !== undefined) return http.json(await effectivePrice(http.var.context, model), 200);
      return http.json({ data: await readPrices(http.var.context) }, 200);
    },
  )
  .openapi(
    createRoute({
      method: 'put',
      path: '/api/prices',
      summary: "Set a model's price, in place of the table's",
      ...requires('system:write'),
      request: { body: body(Price) },
      responses: { 200: json(Price, 'The price, which holds from the next model call') },
    }),
    async (http) => http.json(await setPrice(http.var.context, http.req.valid('json')), 200),
  )
  .openapi(
    createRoute({
      method: 'delete',
      path: '/api/prices',
      summary: 'Delete a price that was set',
      ...requires('system:write'),
      request: { query: ModelQuery },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await deletePrice(http.var.context, http.req.valid('query').model);
      return http.body(null, 204);
    },
  );
