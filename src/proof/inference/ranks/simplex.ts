/** A small linear program, solved by the dual simplex method as its constraints arrive. */

const EPSILON = 1e-9;
const MAX_PIVOTS = 400;

/** Minimises `costs · x` over `x >= 0`. The costs are positive, so `x = 0` is the first optimum. */
export class LinearProgram {
  /** Each row gives a basic variable: its coefficients on the non-basic ones, and then its value. */
  private readonly rows: Float64Array[] = [];
  private readonly basic: number[] = [];
  private readonly nonBasic: number[];
  private readonly objective: Float64Array;
  private readonly size: number;

  constructor(costs: readonly number[]) {
    this.size = costs.length;
    this.nonBasic = costs.map((_, i) => i);
    this.objective = Float64Array.from([...costs, 0]);
  }

  /** Adds the constraint `coefficients · x >= least`. */
  require(coefficients: readonly number[], least: number): void {
    const { size, rows } = this;
    const row = Float64Array.from([...this.nonBasic.map((one) => coefficients[one] ?? 0), -least]);
    this.basic.forEach((variable, i) => {
      if (variable < size) addMultiple(row, coefficients[variable], rows[i]);
    });
    this.basic.push(size + rows.length);
    rows.push(row);
  }

  /** An optimum; null if there is none, or it takes too many pivots. */
  solve(): number[] | null {
    const { size, rows, objective } = this;
    for (let pivots = 0; pivots < MAX_PIVOTS; pivots++) {
      const leaving = rows.reduce((best, row, i) => (row[size] < rows[best][size] ? i : best), 0);
      const row = rows.at(leaving);
      if (!row || row[size] >= -EPSILON) {
        const x = new Array<number>(size).fill(0);
        this.basic.forEach((variable, i) => {
          if (variable < size && rows[i][size] > EPSILON) x[variable] = rows[i][size];
        });
        return x;
      }
      let [entering, least] = [-1, Infinity];
      for (let j = 0; j < size; j++)
        if (row[j] > EPSILON && objective[j] / row[j] < least - EPSILON)
          [entering, least] = [j, objective[j] / row[j]];
      if (entering < 0) return null;
      this.pivot(leaving, entering);
    }
    return null;
  }

  private pivot(leaving: number, entering: number): void {
    const row = this.rows[leaving];
    const pivot = row[entering];
    for (let j = 0; j < row.length; j++) row[j] = (j === entering ? 1 : -row[j]) / pivot;
    for (const other of [...this.rows, this.objective]) {
      if (other === row) continue;
      const factor = other[entering];
      other[entering] = 0;
      addMultiple(other, factor, row);
    }
    [this.basic[leaving], this.nonBasic[entering]] = [this.nonBasic[entering], this.basic[leaving]];
  }
}

function addMultiple(sum: Float64Array, factor: number, row: Float64Array): void {
  if (factor !== 0) for (let j = 0; j < row.length; j++) sum[j] += factor * row[j];
}
