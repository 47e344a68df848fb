let r = read_and_quote "i.txt" in
≺SELECT * FROM tperson
   WHERE age < (~r) + work≻
