using System.Numerics;

namespace Dfo.Curvature.Kkt.Ordering;

/// <summary>
/// Sparse rows that gain and lose entries in constant time. Each is a small hash table within one shared array: with an
/// object per row, garbage collection would make a large analysis twice as slow per row as a small one.
/// </summary>
internal sealed class SparseTable
{
    private const int Empty = 0; // a slot holds its column plus one
    private const int LeastCapacity = 4;

    private readonly (int Start, int Capacity, int Count)[] rows;
    private readonly Stack<int>[] vacated = [.. Enumerable.Range(0, 32).Select(_ => new Stack<int>())];
    private int[] slots;
    private double[]? values;
    private int used;

    /// <summary>Empty rows, with room for those of the given matrix.</summary>
    public SparseTable(SparseRows sizes, bool hasValues)
    {
        rows = new (int, int, int)[sizes.RowCount];
        for (int row = 0; row < rows.Length; row++)
        {
            uint needed = (uint)sizes.IndicesOf(row).Length * 4 / 3 + 1;
            int capacity = Math.Max(LeastCapacity, (int)BitOperations.RoundUpToPowerOf2(needed));
            (rows[row], used) = ((used, capacity, 0), used + capacity);
        }

        slots = new int[used + used / 4];
        values = hasValues ? new double[slots.Length] : null;
    }

    public int Count(int row) => rows[row].Count;

    /// <summary>The row's entries in no particular order. Other rows may change meanwhile.</summary>
    public Entries this[int row] => new(this, rows[row].Start, rows[row].Capacity);

    /// <summary>Makes sure of an entry, whose value is 0 if it is new, and says whether it is.</summary>
    public bool Add(int row, int column) => Add(row, column, out _);

    /// <summary>The same, and returns the value.</summary>
    public ref double Value(int row, int column, out bool isNew)
    {
        isNew = Add(row, column, out int slot);
        return ref values![slot];
    }

    public bool Remove(int row, int column, out double value)
    {
        int gap = Find(row, column), start = rows[row].Start, mask = rows[row].Capacity - 1;
        value = values?[gap] ?? 0;
        if (slots[gap] == Empty) return false;

        // Later entries of the same run move up, so that no search stops short at the gap.
        for (int slot = Next(gap); slots[slot] != Empty; slot = Next(slot))
        {
            if (((slot - start - Hash(slots[slot] - 1)) & mask) < ((slot - gap) & mask)) continue;
            Put(gap, slots[slot], values?[slot] ?? 0);
            gap = slot;
        }

        Put(gap, Empty, 0);
        rows[row].Count--;
        return true;

        int Next(int slot) => start + ((slot - start + 1) & mask);
    }

    /// <summary>Frees the row's room for others. The row must not be used again.</summary>
    public void Release(int row) => Vacate(rows[row].Start, rows[row].Capacity);

    private static int Hash(int column) => (int)(unchecked((ulong)column * 0x9E3779B97F4A7C15) >> 33);

    private bool Add(int row, int column, out int slot)
    {
        slot = Find(row, column);
        if (slots[slot] != Empty) return false;
        if (4L * ++rows[row].Count > 3L * rows[row].Capacity)
        {
            Grow(row);
            slot = Find(row, column);
        }

        slots[slot] = column + 1;
        return true;
    }

    // The column's slot, or the empty one where it belongs.
    private int Find(int row, int column)
    {
        int start = rows[row].Start, mask = rows[row].Capacity - 1, offset = Hash(column) & mask;
        while (slots[start + offset] != Empty && slots[start + offset] != column + 1) offset = (offset + 1) & mask;
        return start + offset;
    }

    private void Grow(int row)
    {
        var (start, capacity, count) = rows[row];
        rows[row] = (Reserve(2 * capacity), 2 * capacity, count);
        foreach (var (column, value) in new Entries(this, start, capacity)) Put(Find(row, column), column + 1, value);
        Vacate(start, capacity);
    }

    private int Reserve(int capacity)
    {
        if (vacated[BitOperations.Log2((uint)capacity)].TryPop(out int start)) return start;
        (start, used) = (used, checked(used + capacity));
        if (used > slots.Length) Array.Resize(ref slots, (int)Math.Min(Array.MaxLength, 2L * used));
        if (values is not null) Array.Resize(ref values, slots.Length);
        return start;
    }

    private void Vacate(int start, int capacity)
    {
        slots.AsSpan(start, capacity).Clear();
        values?.AsSpan(start, capacity).Clear();
        vacated[BitOperations.Log2((uint)capacity)].Push(start);
    }

    private void Put(int slot, int key, double value)
    {
        slots[slot] = key;
        values?[slot] = value;
    }

    public struct Entries(SparseTable table, int start, int capacity)
    {
        private readonly int end = start + capacity;
        private int slot = start - 1;

        public readonly (int Column, double Value) Current => (table.slots[slot] - 1, table.values?[slot] ?? 0);

        public readonly Entries GetEnumerator() => this;

        public bool MoveNext()
        {
            while (++slot < end)
            {
                if (table.slots[slot] != Empty) return true;
            }

            return false;
        }
    }
}
