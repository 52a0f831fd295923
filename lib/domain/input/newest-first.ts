interface Dated {
  created_at: string;
  id: string;
}

/** Merges lists that are each newest first, reading no more of them than is asked for. */
export async function* newestFirst<Row extends Dated>(
  lists: AsyncGenerator<Row>[],
): AsyncGenerator<Row> {
  const fronts = new Map<AsyncGenerator<Row>, Row>();
  const advance = async (list: AsyncGenerator<Row>): Promise<void> => {
    const next = await list.next();
    if (next.done) fronts.delete(list);
    else fronts.set(list, next.value);
  };
  await Promise.all(lists.map(advance));
  while (fronts.size > 0) {
    const [list, row] = [...fronts].reduce((newest, one) =>
      keyOf(one[1]) > keyOf(newest[1]) ? one : newest,
    );
    yield row;
    await advance(list);
  }
}

function keyOf({ created_at, id }: Dated): string {
  return `${created_at}/${id}`;
}
