using System.Numerics.Tensors;

namespace Groundhum.Seismology.Monitoring;

/// <summary>A linear fit of a few coefficients.</summary>
/// <param name="Inverse">(XᵀX)⁻¹: the coefficients' covariance for noise of unit variance.</param>
/// <param name="LogDeterminant">Of XᵀX.</param>
/// <param name="SumOfSquares">Of the residuals.</param>
internal sealed record LeastSquares(
    double[] Coefficients, double[][] Inverse, double LogDeterminant, double SumOfSquares)
{
    // Keeps a term that the rows do not determine finite, with a huge variance.
    private const double Ridge = 1e-9;

    /// <param name="rows">Each holds its terms, and last the value to be fitted.</param>
    public static LeastSquares Of(IReadOnlyList<double[]> rows)
    {
        var terms = rows[0].Length - 1;

        // Gauss-Jordan elimination of [XᵀX | Xᵀy | I], which needs no pivoting as XᵀX is positive definite.
        var table = new double[terms][];
        for (var i = 0; i < terms; i++)
        {
            table[i] = new double[2 * terms + 1];
            var sums = table[i].AsSpan(0, terms + 1);
            foreach (var row in rows)
            {
                TensorPrimitives.MultiplyAdd<double>(row, row[i], sums, sums);
            }

            table[i][i] += Ridge;
            table[i][terms + 1 + i] = 1;
        }

        var logDeterminant = 0.0;
        for (var i = 0; i < terms; i++)
        {
            logDeterminant += Math.Log(table[i][i]);
            TensorPrimitives.Divide<double>(table[i], table[i][i], table[i]);
            foreach (var other in table.Where(other => other != table[i]))
            {
                TensorPrimitives.MultiplyAdd<double>(table[i], -other[i], other, other);
            }
        }

        var fit = new LeastSquares(
            Array.ConvertAll(table, row => row[terms]),
            Array.ConvertAll(table, row => row[(terms + 1)..]),
            logDeterminant,
            0);
        return fit with { SumOfSquares = rows.Sum(row => Math.Pow(fit.Residual(row), 2)) };
    }

    public double Residual(double[] row) =>
        row[^1] - TensorPrimitives.Dot<double>(row.AsSpan(0, Coefficients.Length), Coefficients);
}
