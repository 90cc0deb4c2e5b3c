import type { Plugin } from 'graphql-yoga';
import { badRequest } from '../../common/errors.js';
import type { Context } from '../context.js';
import { costOf, maxCost } from './cost.js';
import { parseWithinLimits } from './shape.js';

export function useQueryLimits(): Plugin<Context> {
  const spent = new WeakMap<Request, number>();
  return {
    onParse({ setParseFn }) {
      setParseFn(parseWithinLimits);
    },
    onExecute({ args }) {
      const { request } = args.contextValue;
      const cost = (spent.get(request) ?? 0) + costOf(args);
      if (cost > maxCost) {
        throw badRequest(
          `The request could return ${cost} values, and the limit is ${maxCost}. Ask for smaller pages with "first", or nest fewer lists.`,
        );
      }
      spent.set(request, cost);
    },
  };
}
