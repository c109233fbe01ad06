// How the figures of an answer follow one another, read off the tables of panel/linking.py.

// Where x lies among rising xs, on a log scale: the lower index, and the share of the way to the next.
function locate(xs, x, clamp) {
  let i = 0;
  while (i < xs.length - 2 && xs[i + 1] <= x) i++;
  if (xs.length < 2 || xs[i + 1] === xs[i]) return [i, 0];
  const share = Math.log(x / xs[i]) / Math.log(xs[i + 1] / xs[i]);
  return [i, clamp ? Math.min(Math.max(share, 0), 1) : share];
}

function between(ys, [i, share]) {
  return share ? ys[i] * (ys[i + 1] / ys[i]) ** share : ys[i];
}

// The x at which a rising function has this value. NaN if it has none.
function solve(rising, value) {
  let [low, high] = [-60, 60];
  if (!(rising(Math.exp(low)) < value && value < rising(Math.exp(high)))) return NaN;
  for (let step = 0; step < 50; step++) {
    const middle = (low + high) / 2;
    if (rising(Math.exp(middle)) < value) low = middle; else high = middle;
  }
  return Math.exp(low);
}

// A risk's losses, for any factor c on their excess over the threshold.
function lossesOf(tables) {
  const { threshold, fewest } = tables, cap = tables.cap ?? Infinity;
  const levels = [...tables.levels].reverse(), excesses = [...tables.excesses].reverse();
  const mean = (c) => Math.min(threshold + between(tables.mean_excesses, locate(tables.factors, c)), cap);
  return {
    mean,
    exceeded: (c, chance) => Math.min(threshold + c * between(excesses, locate(levels, chance, true)), cap),
    chanceAbove(c, loss) {
      if (loss <= threshold || loss >= cap) return Number(loss < cap);
      return between(tables.levels, locate(tables.excesses, (loss - threshold) / c, true));
    },
    year(c, rate) {
      if (rate <= fewest) return 0;
      const column = locate(tables.rates, rate - fewest, true);
      const shares = tables.year_shares.map((row) => between(row, column));
      return rate * mean(c) * between(shares, locate(tables.year_factors, c, true));
    },
  };
}

// Every figure of the answer, from those that were typed. One that cannot be known yet is NaN.
function follow(link, typed) {
  const losses = lossesOf(link.tables), past = link.past;
  const events = typed.events ?? past?.events ?? NaN, rate = events * link.periods;
  // The tables are a little off, so each cost is scaled to be history's own at history's figures.
  const cost = (name, at) => {
    const exact = past?.[name] ? past[name] / at(1, past.events * link.periods) : 1;
    return (c) => exact * at(c, rate);
  };
  const costs = {
    typical_year: cost("typical_year", losses.year),
    annual_loss: cost("annual_loss", (c, yearly) => yearly * losses.mean(c)),
    typical_loss: cost("typical_loss", (c) => losses.exceeded(c, 0.5)),
  };
  const given = Object.keys(costs).find((name) => name in typed);
  const c = given ? solve(costs[given], typed[given]) : past ? 1 : NaN;
  const figures = { events, size: losses.mean(c) / losses.mean(1), impossible: Boolean(given) && rate > 0 && !c };
  for (const name in costs) figures[name] = rate === 0 ? 0 : c && rate ? costs[name](c) : NaN;
  if (rate <= link.tables.fewest) figures.typical_year = 0;

  // A large loss that was not typed lies on the line through those that were, as in panel/tail.py.
  const stated = link.tail.filter(({ name }) => typed[name] > 0).reverse();
  const knots = [[0, 0], ...stated.map(({ name, years }) => [1 / years / rate, losses.chanceAbove(c, typed[name])]), [1, 1]];
  for (const { name, years } of link.tail) {
    const chance = 1 / years / rate, next = knots.findIndex(([wanted]) => wanted >= chance);
    if (chance >= 1 || !c || next < 1) {
      figures[name] = chance >= 1 ? 0 : NaN;
      continue;
    }
    const [[x0, y0], [x1, y1]] = [knots[next - 1], knots[next]];
    const exact = past?.[name] ? past[name] / losses.exceeded(1, 1 / years / past.events / link.periods) : 1;
    figures[name] = exact * losses.exceeded(c, y0 + ((y1 - y0) * (chance - x0)) / (x1 - x0));
  }
  // Roughly, the worst year in a thousand against history's: one very large loss, and an average year.
  const worst = (at, yearly) => losses.exceeded(at, 0.001 / yearly) + yearly * losses.mean(at);
  figures.worst = past ? worst(c, rate) / worst(1, past.events * link.periods) : NaN;
  figures.historicalYears = (loss) => 1 / (past.events * link.periods * losses.chanceAbove(1, loss));
  return figures;
}
