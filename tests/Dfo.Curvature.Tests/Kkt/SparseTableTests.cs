using Dfo.Curvature.Kkt;
using Dfo.Curvature.Kkt.Ordering;

namespace Dfo.Curvature.Tests.Kkt;

public class SparseTableTests
{
    [SeededProperty(MaxTest = 30)]
    public void Rows_behave_as_dictionaries(int seed)
    {
        var random = new Random(seed);
        var table = new SparseTable(new SparseRows(0, new int[4], [], []), hasValues: true);
        Dictionary<int, double>[] expected = [[], [], []];
        for (int turn = 0, width = random.Next(2, 200); turn < 500; turn++)
        {
            int row = random.Next(3), column = random.Next(width);
            if (random.Next(3) == 0)
            {
                Assert.Equal((expected[row].Remove(column, out double wanted), wanted),
                    (table.Remove(row, column, out double found), found));
            }
            else
            {
                table.Value(row, column, out bool isNew) += turn;
                Assert.Equal(expected[row].TryAdd(column, 0), isNew);
                expected[row][column] += turn;
            }
        }

        for (int row = 0; row < 3; row++)
        {
            Dictionary<int, double> entries = [];
            foreach (var (column, value) in table[row]) entries.Add(column, value);
            Assert.Equal(expected[row], entries);
            Assert.Equal(entries.Count, table.Count(row));
        }
    }
}
