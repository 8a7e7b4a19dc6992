UPDATE steps SET id = id + 10 WHERE what = 'catalog';
