cycle,angle=7.5,axis=8,component=header,level=9,point=weld temperature=16.5,start_ns=1700000010000000000i,range=12.5,mean=13.5,count=14.5,f_np=17.5,damage=18.5 1700000011000000000
cycle,angle=22.5,axis=23,component=header,level=24,point=weld temperature=31.5,start_ns=1700000025000000000i,range=27.5,mean=28.5,count=29.5,f_np=32.5,damage=33.5 1700000026000000000
sensor_fault,action=text\ 48,channel=text\ 46,component=header,point=weld,reason=text\ 47 seconds=1,substitute="text 49",open=true 1700000050000000000
sensor_fault,action=text\ 56,channel=text\ 54,component=header,point=weld,reason=text\ 55 seconds=1,substitute="text 57",open=true 1700000058000000000
day,component=header,point=weld usage=69.5,fatigue=67.5,creep=68.5,monitored_hours=65.5,hours=0.0002777777777777778 1700000064000000000
day,component=header,point=weld usage=77.5,fatigue=75.5,creep=76.5,monitored_hours=73.5,hours=0.0002777777777777778 1700000072000000000
event,component=header,kind=text\ 80,point=weld cost=90.5,fatigue=88.5,creep=89.5,from_c=83.5,to_c=84.5,swing=85.5,ramp=86.5,seconds=1 1700000081000000000
event,component=header,kind=text\ 93,point=weld cost=103.5,fatigue=101.5,creep=102.5,from_c=96.5,to_c=97.5,swing=98.5,ramp=99.5,seconds=1 1700000094000000000
gap,component=header,point=weld start_ns=37i,seconds=1e-09,channel="text 39" 38
gap,component=header,point=weld start_ns=41i,seconds=1e-09,channel="text 43" 42
damage,component=header,point=weld fatigue_damage=5.5,booked_fatigue_damage=117.5,creep_damage=6.5,usage=7.5,f_np=8.5,max_range=9.5,cycle_count=118.5,samples=4i,unmonitored_hours=123.5,coverage=125.5,warnings="text 267,text 270",schema=1i,degraded_hours=127.5,open_faults=2i,model="text 11",error="text 10",usage_per_year=232.5,alert="critical",alerts="text 188",inspect_by="now",end_p10="2023-11-14",end_p50="2023-11-14",end_p90="2023-11-14",severity=2i,bandwidth_hz=147.5,angle=149.5 1700000122000000000
comparison,component=header,model=text\ 54,point=weld usage=59.5,fatigue_damage=57.5,creep_damage=58.5 1700000122000000000
comparison,component=header,model=text\ 86,point=weld usage=91.5,fatigue_damage=89.5,creep_damage=90.5 1700000122000000000
sensor_fault,action=text\ 133,channel=text\ 131,component=header,point=weld,reason=text\ 132 seconds=1,substitute="text 134",open=true 1700000135000000000
sensor_fault,action=text\ 141,channel=text\ 139,component=header,point=weld,reason=text\ 140 seconds=1,substitute="text 142",open=true 1700000143000000000
spectrum,component=header,point=weld,up_to=00050 count=0,damage=0 1700000122000000000
spectrum,component=header,point=weld,up_to=00100 count=0,damage=0 1700000122000000000
spectrum,component=header,point=weld,up_to=00200 count=0,damage=0 1700000122000000000
spectrum,component=header,point=weld,up_to=00300 count=2.5,damage=0.0001 1700000122000000000
spectrum,component=header,point=weld,up_to=00500 count=0,damage=0 1700000122000000000
spectrum,component=header,point=weld,up_to=00700 count=0,damage=0 1700000122000000000
spectrum,component=header,point=weld,up_to=01000 count=0,damage=0 1700000122000000000
spectrum,component=header,point=weld,up_to=01500 count=0,damage=0 1700000122000000000
spectrum,component=header,point=weld,up_to=02000 count=0,damage=0 1700000122000000000
spectrum,component=header,point=weld,up_to=03000 count=0,damage=0 1700000122000000000
spectrum,component=header,point=weld,up_to=05000 count=0,damage=0 1700000122000000000
spectrum,component=header,point=weld,up_to=07000 count=0,damage=0 1700000122000000000
spectrum,component=header,point=weld,up_to=10000 count=0,damage=0 1700000122000000000
spectrum,component=header,point=weld,up_to=20000 count=0,damage=0 1700000122000000000
spectrum,component=header,point=weld,up_to=inf count=0,damage=0 1700000122000000000
open_cycle,component=header,point=weld,rank=01 temperature=31.5,start_ns=1700000025000000000i,range=27.5,mean=28.5,count=29.5,f_np=32.5,damage=33.5,end_ns=1700000026000000000i,axis=23i 1700000122000000000
open_cycle,component=header,point=weld,rank=02 temperature=16.5,start_ns=1700000010000000000i,range=12.5,mean=13.5,count=14.5,f_np=17.5,damage=18.5,end_ns=1700000011000000000i,axis=8i 1700000122000000000
open_cycle,component=header,point=weld,rank=03 start_ns=0i,range=0,mean=0,count=0,f_np=0,damage=0,end_ns=0i,axis=0i 1700000122000000000
open_cycle,component=header,point=weld,rank=04 start_ns=0i,range=0,mean=0,count=0,f_np=0,damage=0,end_ns=0i,axis=0i 1700000122000000000
open_cycle,component=header,point=weld,rank=05 start_ns=0i,range=0,mean=0,count=0,f_np=0,damage=0,end_ns=0i,axis=0i 1700000122000000000
open_cycle,component=header,point=weld,rank=06 start_ns=0i,range=0,mean=0,count=0,f_np=0,damage=0,end_ns=0i,axis=0i 1700000122000000000
open_cycle,component=header,point=weld,rank=07 start_ns=0i,range=0,mean=0,count=0,f_np=0,damage=0,end_ns=0i,axis=0i 1700000122000000000
open_cycle,component=header,point=weld,rank=08 start_ns=0i,range=0,mean=0,count=0,f_np=0,damage=0,end_ns=0i,axis=0i 1700000122000000000
open_cycle,component=header,point=weld,rank=09 start_ns=0i,range=0,mean=0,count=0,f_np=0,damage=0,end_ns=0i,axis=0i 1700000122000000000
open_cycle,component=header,point=weld,rank=10 start_ns=0i,range=0,mean=0,count=0,f_np=0,damage=0,end_ns=0i,axis=0i 1700000122000000000
alert,component=header,level=text\ 172,point=weld,rule=text\ 171 state="text 173",value=174.5,threshold=175.5,message="text 176" 1700000168000000000
damage,component=header,point=weld fatigue_damage=0,booked_fatigue_damage=0,usage=0,f_np=0,max_range=0,cycle_count=0,samples=0i,unmonitored_hours=0,coverage=0,warnings="",schema=1i,degraded_hours=0,open_faults=0i,model="",error="",usage_per_year=0,alert="",alerts="",inspect_by="",end_p10="",end_p50="",end_p90="",severity=0i 9000000000
spectrum,component=header,point=weld,up_to=00300 count=0,damage=0 9000000000
open_cycle,component=header,point=weld,rank=01 start_ns=0i,range=0,mean=0,count=0,f_np=0,damage=0,end_ns=0i,axis=0i 9000000000
open_cycle,component=header,point=weld,rank=02 start_ns=0i,range=0,mean=0,count=0,f_np=0,damage=0,end_ns=0i,axis=0i 9000000000
strain,component=header,point=weld axial=1,hoop=2,shear=3,mises_min=4,mises_max=5,stress=6 5000000000
temperature,component=header,point=weld value=7,min=8,max=9 5000000000
wall,component=header,point=weld bore=10,bore_min=11,bore_max=12,mean=13 5000000000
agent,agent=a messages=1i,samples=2i,set_aside=3i,sources_down=4i,outbox_bytes=5i,partitions=6i 7000000000
