-- The tables of the examples. `sqlite3 examples.db < examples/schema.sql` makes a database of them.
CREATE TABLE tperson (name TEXT, age INTEGER, work INTEGER);
INSERT INTO tperson VALUES ('first', 30, 5), ('second', 52, 8), ('third', 61, 25);

CREATE TABLE tstudent (student TEXT, haskell INTEGER, proof INTEGER);
INSERT INTO tstudent VALUES ('first', 10, 2), ('second', 0, 0), ('third', 100, 50);

CREATE TABLE orders (id INTEGER, region TEXT, cents INTEGER, quantity INTEGER, refunded BOOLEAN);
INSERT INTO orders VALUES
  (1, 'north', 1200, 3, FALSE),
  (2, 'north', 300, 1, FALSE),
  (3, 'south', 9900, 2, FALSE),
  (4, 'north', 5000, 4, TRUE);
