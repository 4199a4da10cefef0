-- An invented joinery: a plain board, a grained board, glass and a bar.

INSERT INTO cutplan.materials
    (code, description, kind, thickness, has_grain, kerf, stages, under_pct, over_pct,
     book_height, min_offcut_length, min_offcut_width, time_limit)
VALUES
    ('MDF18', 'White MDF, 18 mm', 'sheet', 18, false, 4, 3, 5, 5, 4, 600, 300, '3 s'),
    ('OAK19', 'Oak veneer on chipboard, 19 mm', 'sheet', 19, true, 4, 3, 5, 5, 3, 600, 300, '3 s'),
    ('GLASS4', 'Clear float glass, 4 mm', 'sheet', 4, false, 0, 3, 5, 5, 1, 500, 400, '2 s'),
    ('ALU25', 'Aluminium door frame profile, 25 mm', 'linear', 25, false, 3, 3, 5, 5, 6, 500, NULL, '1 s');

INSERT INTO cutplan.stock
    (material, code, length, width, quantity, cost, trim_left, trim_right, trim_bottom, trim_top, is_offcut, location)
VALUES
    ('MDF18', 'full', 2800, 2070, 180, 52.00, 10, 10, 10, 10, false, 'Rack A1'),
    ('MDF18', 'small', 2440, 1220, 40, 28.50, 10, 10, 10, 10, false, 'Rack A2'),
    ('OAK19', 'full', 2800, 2070, 90, 118.00, 10, 10, 10, 10, false, 'Rack B1'),
    ('OAK19', 'rest-1', 1500, 820, 1, 25.00, 0, 0, 0, 0, true, 'Offcut bay'),
    ('GLASS4', 'table', 3210, 2250, 40, 64.00, 15, 15, 15, 15, false, 'Glass frame 1'),
    ('ALU25', '6m', 6000, NULL, NULL, 21.00, 10, 10, 0, 0, false, 'Cantilever 3'),
    ('ALU25', '4m', 4000, NULL, 30, 14.50, 10, 10, 0, 0, false, 'Cantilever 4');

WITH heads (order_no, customer, due_in, tolerance) AS (VALUES
    ('2041', 'Kitchen range, stock order', 3, NULL),
    ('2042', 'Hotel wardrobes', 5, NULL),
    ('2043', 'School bookcases', 7, NULL),
    ('2044', 'Shop display cabinets', 10, NULL),
    ('2045', 'Reception desk', 4, 0)
), lines (order_no, line, material, label, length, width, quantity) AS (VALUES
    ('2041', 1, 'MDF18', 'Base side', 720, 560, 240),
    ('2041', 2, 'MDF18', 'Base bottom 600', 564, 560, 80),
    ('2041', 3, 'MDF18', 'Base bottom 800', 764, 560, 40),
    ('2041', 4, 'MDF18', 'Base shelf 600', 562, 500, 80),
    ('2041', 5, 'MDF18', 'Rail', 564, 100, 160),
    ('2041', 6, 'MDF18', 'Wall side', 720, 320, 200),
    ('2041', 7, 'MDF18', 'Wall top', 564, 320, 200),
    ('2041', 8, 'MDF18', 'Plinth', 1800, 150, 40),
    ('2041', 9, 'OAK19', 'Door 600', 716, 596, 80),
    ('2041', 10, 'OAK19', 'Door 400', 716, 396, 120),
    ('2041', 11, 'OAK19', 'Drawer front', 596, 176, 100),
    ('2041', 12, 'OAK19', 'End panel', 870, 580, 40),
    ('2041', 13, 'GLASS4', 'Wall door pane', 690, 370, 80),
    ('2041', 14, 'GLASS4', 'Wall shelf', 560, 280, 120),
    ('2041', 15, 'ALU25', 'Door stile', 716, NULL, 160),
    ('2041', 16, 'ALU25', 'Door rail', 396, NULL, 160),
    ('2042', 1, 'MDF18', 'Wardrobe side', 2100, 580, 48),
    ('2042', 2, 'MDF18', 'Wardrobe top', 964, 580, 48),
    ('2042', 3, 'MDF18', 'Divider', 1650, 540, 24),
    ('2042', 4, 'MDF18', 'Wardrobe shelf', 473, 540, 96),
    ('2042', 5, 'MDF18', 'Drawer side', 450, 140, 144),
    ('2042', 6, 'OAK19', 'Wardrobe door', 2046, 496, 48),
    ('2042', 7, 'OAK19', 'Headboard', 1600, 610, 24),
    ('2042', 8, 'OAK19', 'Bedside top', 450, 400, 48),
    ('2042', 9, 'OAK19', 'Bedside side', 520, 380, 96),
    ('2042', 10, 'GLASS4', 'Desk cover', 1200, 550, 24),
    ('2042', 11, 'GLASS4', 'Bedside cover', 450, 400, 48),
    ('2042', 12, 'ALU25', 'Wardrobe stile', 2046, NULL, 48),
    ('2042', 13, 'ALU25', 'Wardrobe rail', 960, NULL, 48),
    ('2043', 1, 'MDF18', 'Bookcase side', 1800, 300, 60),
    ('2043', 2, 'MDF18', 'Bookcase shelf', 764, 290, 180),
    ('2043', 3, 'MDF18', 'Low side', 900, 300, 40),
    ('2043', 4, 'MDF18', 'Kick board', 764, 80, 50),
    ('2043', 5, 'OAK19', 'Bookcase top', 820, 320, 50),
    ('2043', 6, 'OAK19', 'Bench seat', 1200, 350, 20),
    ('2043', 7, 'GLASS4', 'Sliding pane', 840, 390, 40),
    ('2043', 8, 'ALU25', 'Track', 764, NULL, 40),
    ('2044', 1, 'MDF18', 'Cabinet base', 1000, 450, 40),
    ('2044', 2, 'MDF18', 'Light box', 964, 120, 40),
    ('2044', 3, 'OAK19', 'Cabinet front', 1000, 280, 20),
    ('2044', 4, 'OAK19', 'Cabinet end', 450, 280, 40),
    ('2044', 5, 'GLASS4', 'Front pane', 1450, 950, 20),
    ('2044', 6, 'GLASS4', 'Side pane', 1450, 400, 40),
    ('2044', 7, 'GLASS4', 'Display shelf', 930, 380, 60),
    ('2044', 8, 'GLASS4', 'Lid', 950, 400, 20),
    ('2044', 9, 'ALU25', 'Upright', 1500, NULL, 80),
    ('2044', 10, 'ALU25', 'Long rail', 950, NULL, 80),
    ('2044', 11, 'ALU25', 'Short rail', 400, NULL, 80),
    ('2045', 1, 'MDF18', 'Desk gable', 1050, 680, 4),
    ('2045', 2, 'MDF18', 'Modesty panel', 1380, 640, 2),
    ('2045', 3, 'OAK19', 'Desk top', 2400, 750, 1),
    ('2045', 4, 'OAK19', 'Return top', 1400, 600, 1),
    ('2045', 5, 'OAK19', 'Counter', 2400, 300, 1),
    ('2045', 6, 'OAK19', 'Front slat', 1050, 90, 22),
    ('2045', 7, 'GLASS4', 'Screen', 1180, 600, 2),
    ('2045', 8, 'GLASS4', 'Sign', 800, 250, 1),
    ('2045', 9, 'ALU25', 'Screen post', 650, NULL, 4),
    ('2045', 10, 'ALU25', 'Foot rail', 2380, NULL, 2)
)
INSERT INTO cutplan.orders
    (order_no, line, material, label, length, width, quantity, under_pct, over_pct, due_date, customer)
SELECT order_no, line, material, label, length, width, quantity, tolerance, tolerance, current_date + due_in, customer
FROM lines JOIN heads USING (order_no)
ORDER BY order_no, line;
